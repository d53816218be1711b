# Wine loads it into the test's own process, so it has the test's width.
width = arch == 'x32' ? ['-m32'] : []

# It stays loaded, so that its count of devices spans a backend's instances.
fault_layer = shared_library('fault_layer',
  'cards.c', 'faults.c', 'layer.c', 'misuse.c', 'pending.c',
  c_args: warnings + width + ['-D_GNU_SOURCE', '-isystem', vulkan_headers_folder],
  link_args: width + ['-Wl,-z,nodelete', '-Wl,-Bsymbolic'],
  include_directories: source_include,
  dependencies: dependency('threads', native: true),
  native: true)
configure_file(input: 'fault_layer.json', output: 'fault_layer.json', copy: true)
