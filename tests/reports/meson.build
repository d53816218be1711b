subject = executable('subject', 'subject.c', dependencies: [harness_dep, patcher_dep])

foreach name : ['evidence', 'log', 'outside', 'report', 'suspects']
  test(name, python, args: files(name + '.py'), priority: priorities.get(name, 0),
    kwargs: test_options)
endforeach
# It reads the screen, and changes what every program sees in sysfs.
test('unplugging', python, args: files('unplugging.py'), is_parallel: false,
  priority: priorities['unplugging'], kwargs: test_options)
