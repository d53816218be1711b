subject = executable('subject', 'subject.c', dependencies: [harness_dep, patcher_dep])

foreach name : ['evidence', 'log', 'outside', 'report', 'suspects']
  test(name, python, args: files(name + '.py'), priority: priorities.get(name, 0),
    kwargs: test_options)
endforeach
