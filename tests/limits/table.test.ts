import { globSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { runInNewContext } from 'node:vm';
import { createTestSite } from 'rubric-cms/testing';
import { ROOT } from '../support/sites.ts';
import { limitOf, rows } from './table.ts';

const read = (file) => readFileSync(join(ROOT, file), 'utf8');

test('the value of a limit with a setting is that setting’s default', async () => {
  const site = await createTestSite();
  const settable = rows.filter(({ setting }) => setting);
  const defaults = settable.map(({ setting }) => [setting, site.rubric.settings.get(setting)]);
  await site.close();
  expect(defaults).toEqual(settable.map(({ name, setting }) => [setting, limitOf(name)]));
});

// Reaching these takes too long, so only their figures are compared. The last number is the unit.
test.each([
  [
    'Time for a request to arrive',
    'core/server/site-server.ts',
    /REQUEST_TIMEOUT_MS = (.*);/,
    1e-3,
  ],
  ['Time to finish requests after SIGTERM', 'core/server/site-server.ts', /GRACE_MS = (.*);/, 1e-3],
  ['Time for a job', 'core/background/jobs.ts', /DEFAULT_TIMEOUT = (.*);/, 1],
  ['Time for a task', 'core/background/tasks.ts', /task\.timeout \?\? (\w+)/, 1],
  ["Time to read a page's title", 'plugins/rubric/fetching/fetch-page.ts', /timeout: (\d+)/, 1],
  ['Time to parse a saved copy', 'plugins/archive/copies/copier.ts', /PER_PAGE = (.*);/, 1],
  ['Memory to parse a saved copy', 'plugins/archive/copies/page-parser.ts', /MB = (.*);/, 2 ** 20],
])('%s is as in %s', (name, file, pattern, unit) => {
  const value = runInNewContext(pattern.exec(read(file))[1], { MINUTE: 60, HOUR: 3600 });
  expect(value * unit).toBe(limitOf(name));
});

test('every fixed limit is named by a test of this folder', () => {
  const tests = globSync('tests/limits/*.test.ts', { cwd: ROOT }).map(read).join();
  const isNamed = (name) => tests.includes(`'${name}'`) || tests.includes(`"${name}"`);
  expect(rows.filter(({ name, setting }) => !setting && !isNamed(name))).toEqual([]);
});
