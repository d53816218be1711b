contract_names = [
  'adapters',
  'blocked',
  'breadcrumbs',
  'creation',
  'd3d10',
  'd3d11',
  'd3d12',
  'device',
  'device4',
  'direct2d',
  'dred',
  'event',
  'foreground',
  'hang',
  'heartbeat',
  'kernel',
  'page_faults',
  'power',
  'shield',
  'swapchain',
]
contract_libraries = {'d3d10': cc.find_library('d3d10'), 'direct2d': cc.find_library('d2d1'),
  'dred': patcher_dep}
contract_sources = []
foreach name : contract_names
  contract_sources += name + '.c'
endforeach
# One library, so that they share the precompiled header.
contract_objects = static_library('contract', contract_sources, c_pch: precompiled_header,
  dependencies: test_deps, include_directories: test_include)

foreach name : contract_names
  program = executable(name + '_test', objects: contract_objects.extract_objects(name + '.c'),
    dependencies: [harness_dep, contract_libraries.get(name, [])])
  test(name, python, args: [run_cases, program],
    is_parallel: name not in ['foreground', 'power'], priority: priorities.get(name, 0),
    kwargs: test_options)
endforeach
