source_include = include_directories('.')

# What also builds natively, for the sanitizers.
portable_sources = files(
  'base/directory.c',
  'base/map.c',
  'base/text.c',
  'core/device.c',
  'core/fences.c',
  'core/listeners.c',
  'core/reason.c',
  'core/report.c',
  'core/watcher.c',
)

dll_sources = portable_sources + files(
  'base/log.c',
  'base/os.c',
  'base/path.c',
  'base/settings.c',
  'base/spelling.c',
  'com/backend.c',
  'com/binding.c',
  'com/dumps.c',
  'com/interop.c',
  'com/missing.c',
  'com/results.c',
  'com/surface.c',
  'com/tag.c',
  'control/server.c',
  'd2d/direct2d.c',
  'd3d10/device.c',
  'd3d10/results.c',
  'd3d11/context.c',
  'd3d11/create.c',
  'd3d11/device.c',
  'd3d11/device4/context3.c',
  'd3d11/device4/device4.c',
  'd3d11/device4/facade.c',
  'd3d11/device4/unwrap.c',
  'd3d11/fence.c',
  'd3d12/create.c',
  'd3d12/device.c',
  'd3d12/drain.c',
  'd3d12/factory.c',
  'd3d12/fence.c',
  'd3d12/queue.c',
  'd3d12/resource.c',
  'd3d12/singleton.c',
  'dred/allocations.c',
  'dred/counters.c',
  'dred/creators.c',
  'dred/data.c',
  'dred/executions.c',
  'dred/label.c',
  'dred/lists.c',
  'dred/marker.c',
  'dred/output.c',
  'dred/recording.c',
  'dred/settings.c',
  'dred/state.c',
  'dred/summary.c',
  'dred/trail.c',
  'dxgi/adapters.c',
  'dxgi/factory.c',
  'dxgi/flush.c',
  'dxgi/latency.c',
  'dxgi/occlusion.c',
  'dxgi/swapchain.c',
  'exports/api.c',
  'exports/creation.c',
  'exports/export.c',
  'exports/imports.c',
  'loader/modules.c',
  'loader/next.c',
  'loader/patch.c',
  'loader/proxy.c',
  'loader/vtable.c',
  'vulkan/addresses.c',
  'vulkan/allocation.c',
  'vulkan/data/adapter.c',
  'vulkan/data/cards.c',
  'vulkan/data/drivers.c',
  'vulkan/data/gpu.c',
  'vulkan/data/instance.c',
  'vulkan/data/work.c',
  'vulkan/detect/fault.c',
  'vulkan/detect/heartbeat.c',
  'vulkan/detect/loss.c',
  'vulkan/detect/monitor.c',
  'vulkan/detect/power.c',
  'vulkan/life.c',
  'vulkan/pairing.c',
  'vulkan/queue.c',
  'vulkan/shield/commands.c',
  'vulkan/shield/drain.c',
  'vulkan/shield/ghosts.c',
  'vulkan/shield/graveyard.c',
  'vulkan/shield/reuse.c',
  'vulkan/shield/stand_in.c',
  'vulkan/shield/surfaces.c',
  'vulkan/shield/thunks.c',
  'vulkan/swapchain.c',
  'vulkan/sync.c',
  'vulkan/tap.c',
  'vulkan/wait.c',
)

precompiled_header = meson.current_source_dir() / 'pch/precompiled.h'
# These cannot have the precompiled header before them.
guids = static_library('guids', 'com/guids.c',
  include_directories: source_include, dependencies: header_deps)
thunks = static_library('thunks', 'com/forward.S', 'exports/pass.S', 'vulkan/shield/thunks.S',
  include_directories: source_include)

front_entry = static_library('front', 'exports/front.c', include_directories: source_include)

version_parts = meson.project_version().split('.')
version_resources = {}
foreach file : ['d3dloss.dll', 'd3d11.dll', 'd3d12.dll', 'dxgi.dll', 'd3dloss.exe',
  'd3dloss-run.exe']
  version_resources += {file: import('windows').compile_resources(
    configure_file(input: 'exports/version.rc.in', output: file.underscorify() + '.rc',
      configuration: {
        'NAME': file,
        'TYPE': file.endswith('.dll') ? 'VFT_DLL' : 'VFT_APP',
        'NUMBERS': ', '.join(version_parts + ['0']),
        'VERSION': meson.project_version(),
      }))}
endforeach

dlls = {}
import_libraries = {}
foreach name : ['d3dloss', 'd3d11', 'd3d12', 'dxgi']
  def = custom_target(name + '.def', input: 'exports/exports.def.in', output: name + '.def',
    depend_files: 'exports/table.h',
    command: [cc.cmd_array(), '-E', '-P', '-x', 'assembler-with-cpp', '-DFRONT_' + name,
      '-I', meson.current_source_dir(), '@INPUT@', '-o', '@OUTPUT@'])

  # mingw-w64 finds a library of this name by -l too, so one file serves both kinds of linker.
  import_libraries += {name: custom_target(name + '.lib', input: def, output: name + '.lib',
    command: [find_program('dlltool', cc.cmd_array()[-1].split('-gcc')[0] + '-dlltool'),
      '--kill-at', '--temp-prefix', name + '_import', '-d', '@INPUT@', '-l', '@OUTPUT@'],
    install: true, install_dir: get_option('libdir'))}

  # A front has little code but the jumps that the import library brings. Unlike forwarded exports,
  # those can be called by a proxy that reads export tables itself, as ReShade does.
  # These are modules because the linker's own import library loses the x86 stdcall suffixes.
  is_front = name != 'd3dloss'
  dlls += {name: shared_module(name, version_resources[name + '.dll'],
    is_front ? [] : dll_sources,
    name_prefix: '',
    vs_module_defs: def,
    include_directories: [public_include, source_include],
    dependencies: is_front ? [] : header_deps + cc.find_library('ntdll'),
    # By default, gcc reaches each variable of another file through a pointer.
    c_args: arch == 'x64' ? '-mcmodel=small' : [],
    c_pch: is_front ? [] : precompiled_header,
    link_with: is_front ? import_libraries['d3dloss'] : [],
    link_whole: is_front ? front_entry : [guids, thunks],
    # Wine maps a DLL whose sections begin on pages, and has to copy any other.
    link_args: ['-Wl,--kill-at', is_front ? ['-nostdlib', '-Wl,--entry=front_main'] : '-Wl,--file-alignment=4096'],
    link_language: 'c',
    install: true, install_dir: get_option('bindir'))}
endforeach

d3dloss_dep = declare_dependency(link_with: import_libraries['d3dloss'],
  include_directories: public_include)
meson.override_dependency('d3dloss', d3dloss_dep)
import('pkgconfig').generate(name: 'd3dloss', libraries: ['-L${libdir}', '-ld3dloss'],
  description: 'Direct3D 11 and 12 device removal, as Windows reports it, under Wine')

subdir('cli')
if get_option('launcher')
  subdir('runner')
  if arch == 'x64'
    subdir('launcher')
  endif
endif
