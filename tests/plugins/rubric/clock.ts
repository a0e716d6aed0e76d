import { jest } from '@jest/globals';

/** Gives a function that moves the clock on by some days, until the test ends. Timers stay real. */
export function clockForEachTest() {
  afterEach(() => jest.restoreAllMocks());
  return (days) => {
    const later = Date.now() + days * 86_400_000;
    jest.spyOn(Date, 'now').mockReturnValue(later);
  };
}
