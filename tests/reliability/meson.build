shared_module('wrapping_proxy', 'wrapping_proxy.c', '../../src/com/forward.S', name_prefix: '',
  include_directories: source_include, dependencies: header_deps,
  link_args: ['-Wl,--kill-at', '-Wl,--export-all-symbols'])

foreach name, deps : {
  'exit': [harness_dep, cc.find_library('ntdll')],
  'loading': cases_dep,
  'memory': [harness_dep, patcher_dep],
  'overlay': [harness_dep, patcher_dep],
  'proxies': harness_dep,
  'races': harness_dep,
  'sweep': harness_dep,
}
  test(name, python, args: [run_cases, executable(name + '_test', name + '.c', dependencies: deps)],
    priority: priorities.get(name, 0), kwargs: test_options)
endforeach
# It takes the card of every other test out of sysfs.
test('pulling', python, args: [run_cases, executable('pulling_test', 'pulling.c', dependencies: harness_dep)],
  is_parallel: false, priority: priorities['pulling'], kwargs: test_options)
