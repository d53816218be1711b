install_programs = [
  executable('game', 'game.c', c_args: '-UCOBJMACROS',
    dependencies: [cc.find_library('d3d11'), cc.find_library('dxgi')]),
  executable('linked_game', 'game.c', c_args: '-UCOBJMACROS', dependencies: d3dloss_dep),
  executable('busy', 'busy.c', dependencies: harness_dep),
  executable('interrupted', 'interrupt.c', objects: cli.extract_all_objects(recursive: false),
    link_with: [cli_common, guids], link_args: '-municode'),
  shared_module('proxy', 'proxy.c', name_prefix: ''),
]
if arch == 'x64'
  test('commands', python, args: files('commands.py'), depends: install_programs + cli,
    priority: priorities['commands'], kwargs: test_options)
  test('upgrading', python, args: files('upgrading.py'), depends: install_programs + cli,
    suite: ['once', 'slow'], priority: priorities['upgrading'], kwargs: test_options)
endif
