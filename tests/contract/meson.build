contract_names = [
  'blocked',
  'creation',
  'd3d11',
  'd3d12',
  'device',
  'event',
  'foreground',
  'hang',
  'heartbeat',
  'kernel',
  'power',
  'shield',
  'swapchain',
]
contract_sources = []
foreach name : contract_names
  contract_sources += name + '.c'
endforeach
# One library, so that they share the precompiled header.
contract_objects = static_library('contract', contract_sources, c_pch: precompiled_header,
  dependencies: test_deps, include_directories: test_include)

foreach name : contract_names
  program = executable(name + '_test', objects: contract_objects.extract_objects(name + '.c'),
    dependencies: harness_dep)
  test(name, python, args: [run_cases, program],
    is_parallel: name not in ['foreground', 'power'], kwargs: test_options)
endforeach
