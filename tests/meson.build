add_languages('c', native: true)
python = find_program('python3')

subdir('layer')

cmocka = dependency('cmocka', required: false, allow_fallback: false)
if not cmocka.found()
  cmocka = subproject('cmocka').get_variable('cmocka_dep')
endif

# The programs import d3d11.dll and its siblings as any game does, so they also run without us.
test_include = [include_directories('.'), public_include, source_include]
test_deps = header_deps + cmocka
cases_dep = declare_dependency(
  link_whole: [guids, static_library('cases', 'harness/test.c',
    include_directories: test_include, dependencies: test_deps)],
  include_directories: test_include,
  dependencies: test_deps + cc.find_library('psapi'))
foreach name : ['d3d11', 'd3d12', 'dxgi', 'd3dcompiler']
  test_deps += cc.find_library(name)
endforeach
harness_dep = declare_dependency(
  link_whole: static_library('harness',
    'harness/dred.c', 'harness/load.c', 'harness/rig.c', 'harness/rig11.c', 'harness/rig12.c',
    'harness/scene.c', 'harness/slow.c', 'harness/triangle.c',
    c_pch: precompiled_header,
    include_directories: test_include, dependencies: test_deps),
  dependencies: test_deps + cases_dep)

# Some tests patch tables from outside, as an overlay does, and borrow the code for that.
patcher_dep = declare_dependency(
  link_with: static_library('patcher', '../src/base/os.c', '../src/base/path.c',
    '../src/loader/patch.c', include_directories: source_include),
  dependencies: cc.find_library('ntdll'))

# Every test speaks TAP through harness/tap.py. Those of the suite "once" run on the first backend
# that draws, and a plain scripts/test leaves out those of "slow".
test_options = {
  'env': {
    'TEST_BUILD': meson.project_build_root(),
    'TEST_SOURCE': meson.project_source_root(),
    'PYTHONPATH': meson.current_source_dir() / 'harness',
    'PYTHONDONTWRITEBYTECODE': '1',
  },
  'protocol': 'tap',
  'timeout': 0, # each case has its own
}
# Those that run alone come first, as each waits for all before it. Then come the long ones.
priorities = {'foreground': 3, 'power': 3, 'pulling': 3, 'unplugging': 3,
  'commands': 2, 'package': 2, 'outside': 2, 'playing': 2,
  'checking': 2, 'through_steam': 2, 'upgrading': 2, 'hang': 2, 'adapters': 1,
  'blocked': 1, 'device': 1, 'shield': 1, 'sweep': 1}
run_cases = files('harness/run_cases.py')

subdir('contract')
subdir('install')
subdir('launcher')
subdir('reliability')
subdir('reports')
# These are native, or see to both widths themselves.
if arch == 'x64'
  subdir('bench')
  subdir('core')
  subdir('fuzz')
  subdir('kernel')
  subdir('package')
endif
