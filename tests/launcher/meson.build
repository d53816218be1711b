launcher_programs = [
  executable('player', 'player.c', link_args: '-municode'),
  executable('stub', 'stub.c'),
  executable('steam', 'steam.c', link_args: '-municode'),
]
foreach name : ['checking', 'explaining', 'playing', 'through_steam']
  test(name, python, args: files(name + '.py'), depends: launcher_programs,
    suite: name == 'explaining' ? 'once' : 'slow', priority: priorities.get(name, 0),
    kwargs: test_options)
endforeach
