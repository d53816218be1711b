pe_sources = files('common/pe.c')

cli_sources = pe_sources + files(
  '../base/path.c',
  '../base/text.c',
  '../com/backend.c',
  '../core/reason.c',
  'common/dlls.c',
  'common/file.c',
  'common/image.c',
  'common/load_order.c',
  'common/output.c',
  'common/record.c',
  'common/registry.c',
  'common/target.c',
  'devices/client.c',
  'devices/devices.c',
  'doctor/diagnosis.c',
  'doctor/doctor.c',
  'doctor/trial_child.c',
  'doctor/trial_parent.c',
  'install/folder.c',
  'install/install.c',
  'install/overrides.c',
  'main.c',
)

# It imports none of our DLLs: it replaces them, and must run where they are broken.
cli = executable('d3dloss', cli_sources, version_resources['d3dloss.exe'],
  include_directories: [public_include, source_include],
  dependencies: header_deps,
  c_pch: precompiled_header,
  link_with: guids,
  link_args: '-municode',
  install: true)
