# It needs Debian 13's DRM headers, which scripts/common.sh links here before it builds this.
shared_library('kernel', 'amdgpu.c', 'ioctl.c', 'nouveau.c', 'packets.c', 'scheduler.c',
  'syncobj.c',
  c_args: warnings + ['-D_GNU_SOURCE', '-isystem', meson.project_build_root() / 'kernel-headers'],
  gnu_symbol_visibility: 'hidden',
  include_directories: test_include,
  dependencies: dependency('threads', native: true),
  build_by_default: false,
  native: true)
