import { lazyPackage } from 'rubric-cms';

test('a package is not looked for until it is used', () => {
  const missing = lazyPackage('no-such-package', import.meta);
  expect(missing).toThrow(/no-such-package/);
  expect(lazyPackage('semver', import.meta)().major('2.1.0')).toBe(2);
});
