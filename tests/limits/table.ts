// The tests of this folder take their figures from the manual, so the two cannot drift apart.

import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { failed } from 'rubric-cms';
import { ROOT } from '../support/sites.ts';

const UNITS = { KiB: 1024, MiB: 1024 ** 2, minute: 60, hour: 3600, day: 86_400 };

export const rows = readFileSync(join(ROOT, 'docs/limits.md'), 'utf8')
  .match(/^\| [^*].*\|$/gm)
  .slice(1)
  .map((line) => line.split('|').map((cell) => cell.trim()))
  .map(([, name, value, setting]) => ({ name, value, setting: setting.replaceAll('`', '') }));

/** The figures of a row, with sizes in bytes and times in seconds. */
export function figuresOf(name) {
  const row = rows.find((each) => each.name === name);
  if (!row) throw new Error(`docs/limits.md has no row "${name}".`);
  return [...row.value.matchAll(/(\d[\d,]*)(?: (KiB|MiB|minute|hour|day))?/g)].map(
    ([, digits, unit]) => Number(digits.replaceAll(',', '')) * (UNITS[unit] ?? 1),
  );
}

export const limitOf = (name) => figuresOf(name)[0];

export const letters = (length) => 'x'.repeat(length);

export const numbered = (length, prefix = 't') =>
  Array.from({ length }, (_each, index) => `${prefix}${index}`);

/** `attempt` takes a size and gives a `Result`. `cause` is part of the refusal; by default, the figure. */
export async function expectLimit(name, attempt, cause = limitOf(name).toLocaleString('en')) {
  const refusalAt = async (size) => {
    const result = await attempt(size);
    return failed(result) ? result.message : 'accepted';
  };
  expect(await refusalAt(limitOf(name) + 1)).toContain(cause);
  expect(await refusalAt(limitOf(name))).toBe('accepted');
}
