contract_programs = {}
foreach name : [
  'blocked',
  'creation',
  'd3d11',
  'd3d12',
  'device',
  'event',
  'foreground',
  'hang',
  'heartbeat',
  'swapchain',
]
  contract_programs += {name: executable(name + '_test', name + '.c', dependencies: harness_dep)}
  test(name, python, args: [run_cases, contract_programs[name]], is_parallel: name != 'foreground',
    kwargs: test_options)
endforeach
