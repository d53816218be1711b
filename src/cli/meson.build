pe_sources = files('pe.c')

cli_sources = pe_sources + files(
  '../base/path.c',
  '../base/text.c',
  '../com/backend.c',
  '../core/reason.c',
  'client.c',
  'devices.c',
  'diagnosis.c',
  'dlls.c',
  'doctor.c',
  'file.c',
  'folder.c',
  'image.c',
  'install.c',
  'load_order.c',
  'main.c',
  'output.c',
  'overrides.c',
  'probe_child.c',
  'probe_parent.c',
  'record.c',
  'registry.c',
  'target.c',
)

# It imports none of our DLLs: it replaces them, and must run where they are broken.
cli = executable('d3dloss', cli_sources, version_resources['d3dloss.exe'],
  include_directories: [public_include, source_include],
  dependencies: header_deps,
  c_pch: precompiled_header,
  link_with: guids,
  link_args: '-municode',
  install: true)
