# These tests patch tables from outside, as an overlay does, and borrow the code for that.
patcher_dep = declare_dependency(
  sources: files('../../src/base/os.c', '../../src/base/path.c', '../../src/loader/patch.c'),
  dependencies: cc.find_library('ntdll'))

foreach name, deps : {
  'exit': [harness_dep, cc.find_library('ntdll')],
  'loading': cases_dep,
  'memory': [harness_dep, patcher_dep],
  'overlay': [harness_dep, patcher_dep],
  'races': harness_dep,
  'sweep': harness_dep,
}
  test(name, python, args: [run_cases, executable(name + '_test', name + '.c', dependencies: deps)],
    kwargs: test_options)
endforeach
