# It stays loaded, so that its count of devices spans a backend's instances.
fault_layer = shared_library('fault_layer', 'faults.c', 'layer.c',
  c_args: warnings + ['-D_GNU_SOURCE', '-isystem', vulkan_headers_folder],
  link_args: ['-Wl,-z,nodelete', '-Wl,-Bsymbolic'],
  dependencies: dependency('threads', native: true),
  native: true)
configure_file(input: 'fault_layer.json', output: 'fault_layer.json', copy: true)
