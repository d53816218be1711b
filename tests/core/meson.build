# The core, built for this machine on a stand-in for the system, under the sanitizers.
native_cmocka = dependency('cmocka', native: true, allow_fallback: false)

sanitized_core = {}
foreach name, sanitizers : {'thread': 'thread', 'address': 'address,undefined'}
  flags = ['-fsanitize=' + sanitizers, '-fno-sanitize-recover=all', '-pthread']
  compile_flags = warnings + flags + ['-std=c11', '-D_GNU_SOURCE', '-O1', '-g']
  sanitized_core += {name: declare_dependency(
    link_with: static_library('core_under_' + name, portable_sources, 'fakes.c', 'system.c',
      c_args: compile_flags, include_directories: source_include, native: true),
    compile_args: compile_flags,
    link_args: flags + ['-Wl,--wrap=calloc'],
    include_directories: source_include)}

  program = executable('core_' + name,
    'case.c', 'device.c', 'map.c', 'memory.c', 'races.c', 'report.c', 'text.c',
    dependencies: [sanitized_core[name], native_cmocka], native: true)
  test('core_' + name, python, args: [files('run_native.py'), program],
    suite: 'once', kwargs: test_options)
endforeach

write_report = executable('write_report', 'write_report.c',
  dependencies: sanitized_core['address'], native: true)
test('report_json', python, args: [files('report_json.py'), write_report],
  suite: 'once', kwargs: test_options)
