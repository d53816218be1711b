project('d3dloss', 'c',
  version: '0.2.0',
  license: 'MIT',
  meson_version: '>= 1.0',
  default_options: ['c_std=c11', 'warning_level=2', 'buildtype=release'])

if host_machine.system() != 'windows'
  error('d3dloss is built for Windows. Use scripts/build, or a file from cross/ with --cross-file.')
endif

cc = meson.get_compiler('c')
arch = host_machine.cpu_family() == 'x86' ? 'x32' : 'x64'

warnings = [
  '-Wno-unused-parameter', # hooks have the prototypes of what they replace
  '-Wconversion',
  '-Wformat=2',
  '-Wmissing-prototypes',
  '-Wshadow',
  '-Wstrict-prototypes',
  '-Wundef',
  '-Wvla',
  '-Wwrite-strings',
]
add_project_arguments(warnings,
  '-DCOBJMACROS', '-DCONST_VTABLE', '-DUNICODE', '-D_UNICODE', '-D_WIN32_WINNT=0x0a00',
  '-D__USE_MINGW_ANSI_STDIO=1', '-DVK_NO_PROTOTYPES',
  '-fno-strict-aliasing', # COM casts between interfaces
  language: 'c')
add_project_link_arguments('-static-libgcc', '-Wl,--no-insert-timestamp', '-Wl,--gc-sections',
  language: 'c')

# Both sets of headers are the same for any target, so the build machine's will do. Its include
# folder also has the wrong C library, which is why only these subfolders are linked into ours.
header_deps = []
foreach headers : [
  ['vulkan-headers', 'vulkan', ['vulkan', 'vk_video'], '>= 1.3.230'],
  ['directx-headers', 'DirectX-Headers', ['directx'], '>= 1.606.4'],
]
  system = dependency(headers[1], version: headers[3], native: true, required: false,
    allow_fallback: false, method: 'pkg-config')
  if system.found() and get_option('wrap_mode') != 'forcefallback'
    folder = meson.current_build_dir() / 'system-headers'
    run_command('mkdir', '-p', folder, check: true)
    foreach name : headers[2]
      run_command('ln', '-sfn', system.get_variable('includedir') / name, folder / name, check: true)
    endforeach
  else
    folder = subproject(headers[0]).get_variable('include_folder')
  endif
  header_deps += declare_dependency(compile_args: ['-isystem', folder])
  set_variable(headers[0].underscorify() + '_folder', folder)
endforeach

public_include = include_directories('include')
install_headers('include/d3dloss.h')

subdir('src')
if not meson.is_subproject()
  subdir('examples')
  if get_option('tests')
    subdir('tests')
  endif
endif
