# cmocka for mingw-w64, which no distribution packages.
project('cmocka', 'c', version: '1.1.5', default_options: ['warning_level=0', 'werror=false'])

cmocka = static_library('cmocka', 'src/cmocka.c',
  include_directories: 'include',
  c_args: ['-w', '-DHAVE_INTTYPES_H', '-DHAVE_MALLOC_H', '-DHAVE_SIGNAL_H',
    '-D__USE_MINGW_ANSI_STDIO=1'])

cmocka_dep = declare_dependency(link_with: cmocka,
  include_directories: include_directories('include', is_system: true))
