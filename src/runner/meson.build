executable('d3dloss-run', 'channel.c', 'game.c', 'main.c', version_resources['d3dloss-run.exe'],
  include_directories: source_include,
  dependencies: header_deps,
  link_with: cli_common,
  link_args: '-municode',
  win_subsystem: 'windows',
  install: true)
