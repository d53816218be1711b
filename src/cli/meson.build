pe_sources = files('common/pe.c')

# The runner uses this too.
cli_common = static_library('cli_common', pe_sources,
  '../base/path.c',
  '../base/spelling.c',
  '../base/text.c',
  '../control/describe.c',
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
  include_directories: source_include,
  c_args: '-DWIN32_LEAN_AND_MEAN')

cli_sources = files(
  '../com/backend.c',
  'common/reach.c',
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
  link_with: [cli_common, guids],
  link_args: '-municode',
  install: true)
