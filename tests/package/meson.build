test('exports', python, args: files('exports.py'), kwargs: test_options)
test('package', python, args: files('package.py'), suite: ['once', 'slow'],
  priority: priorities['package'], kwargs: test_options)
test('layers', python, args: files('layers.py'), suite: 'once', kwargs: test_options)
