import { ErrorHandler, failed, orThrow } from 'rubric-cms';
import { runInNewScope } from '../../../core/context/scope.ts';

class Oven extends ErrorHandler {
  static build() {
    return Oven.error('Help!');
  }

  bake(degrees) {
    return degrees > 300 ? this.error('[_1] is too hot.', degrees).forField('degrees') : 'bread';
  }
}

test('error gives a failure with its message, and errstr keeps it on that object alone', () => {
  const [oven, other] = [new Oven(), new Oven()];
  const result = oven.bake(400);
  expect([failed(result), result.message, result.status, result.field]).toEqual([
    true,
    '400 is too hot.',
    400,
    'degrees',
  ]);
  expect([oven.errstr, other.errstr]).toEqual(['400 is too hot.', undefined]);
  expect(failed(oven.bake(200))).toBe(false);
});

test('a class has a last error of its own', () => {
  Oven.build();
  expect([Oven.errstr, ErrorHandler.errstr, new Oven().errstr]).toEqual([
    'Help!',
    undefined,
    undefined,
  ]);
});

test('the last error belongs to the request', () => {
  const oven = new Oven();
  runInNewScope(() => oven.bake(400));
  expect(runInNewScope(() => oven.errstr)).toBeUndefined();
});

test('orThrow gives the value, or throws the failure', () => {
  expect(orThrow(new Oven().bake(200))).toBe('bread');
  expect(() => orThrow(new Oven().bake(400))).toThrow('400 is too hot.');
});
