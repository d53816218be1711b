fuzz_sanitizers = ['-fsanitize=address,undefined', '-fno-sanitize-recover=all']
pe_fuzzer = executable('pe', 'pe.c', pe_sources,
  include_directories: source_include,
  c_args: warnings + fuzz_sanitizers + '-g',
  link_args: fuzz_sanitizers,
  native: true)
test('fuzz', python, args: files('fuzz.py'), depends: pe_fuzzer, suite: 'once',
  kwargs: test_options)
executable('marker', 'marker.c', '../../src/base/text.c', '../../src/dred/marker.c',
  include_directories: source_include,
  dependencies: native_cmocka,
  c_args: warnings + fuzz_sanitizers + '-g',
  link_args: fuzz_sanitizers,
  native: true)
