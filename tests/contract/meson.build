foreach name : [
  'device',
]
  test(name, python, args: [run_cases, executable(name, name + '.c', dependencies: harness_dep)],
    kwargs: test_options)
endforeach
