import { jest } from '@jest/globals';
import { failure, SiteServer, sql } from 'rubric-cms';
import { sitesForEachTest, withPlugin } from '../../support/sites.ts';

const createSite = sitesForEachTest();

const siteWithTask = (task) =>
  createSite(withPlugin((plugin) => plugin.addTask('probe', { label: 'Probe', ...task })));
const ranKeys = async (site, ...args) =>
  JSON.parse((await site.command(['tasks', 'run', '--json', ...args])).stdout).tasks.map(
    ({ key }) => key,
  );

test('a task runs when it is due or named, after PeriodicTask, and its work is logged', async () => {
  const site = await siteWithTask({ frequency: 600, run: () => 3 });
  await site.rubric.tasks.run();
  expect(site.fired).toContain('PeriodicTask');
  expect(await site.activity()).toEqual(['These tasks had work to do: probe']);
  expect(await ranKeys(site)).toEqual([]);
  expect(await ranKeys(site, 'probe')).toEqual(['probe']);
  await site.rubric.db.rows(
    sql`update task_runs set last_run = last_run - 600 where key = 'probe'`,
  );
  expect(await ranKeys(site)).toEqual(['probe']);
});

test.each([
  ['throws', () => Promise.reject(new Error('boom')), 'boom'],
  ['never ends', () => new Promise(() => {}), 'cut off'],
])('a task that %s is named, and does not run again at once', async (_how, run, cause) => {
  const site = await siteWithTask({ run, timeout: 0.05 });
  const { code, stderr } = await site.command(['tasks', 'run']);
  expect([code, stderr]).toEqual([1, expect.stringMatching(`“probe” failed in probe: .*${cause}`)]);
  expect(await ranKeys(site)).toEqual([]);
});

test('one process runs tasks at a time, and the lock of a dead one lapses', async () => {
  let inner;
  const site = await siteWithTask({
    async run() {
      inner ??= await site.command(['tasks', 'run']);
    },
  });
  await site.rubric.tasks.run();
  expect(inner).toMatchObject({ code: 1, stderr: 'rubric: Tasks are already running.\n' });
  await site.rubric.db.rows(sql`insert into locks values ('tasks', 'dead', 1)`);
  expect(await ranKeys(site, 'probe')).toEqual(['probe']);
});

test('a server runs the due tasks by its timer', async () => {
  const { dir } = await createSite();
  const ran = Promise.withResolvers();
  jest.useFakeTimers({
    doNotFake: [
      'setImmediate',
      'setTimeout',
      'clearTimeout',
      'nextTick',
      'performance',
      'Date',
      'queueMicrotask',
    ],
  });
  const server = await SiteServer.start(
    withPlugin(
      (plugin) => plugin.addTask('probe', { label: 'Probe', run: () => ran.resolve('ran') }),
      { directory: dir, settings: { log_level: 'silent' } },
    ),
  );
  jest.advanceTimersByTime(60_000);
  expect(await ran.promise).toBe('ran');
  await server.close();
  jest.useRealTimers();
});

test('the standard tasks remove old log records and expired sessions', async () => {
  const site = await createSite({ config: { log_retention_days: 2 } });
  const { db, tasks } = site.rubric;
  await site.as('old');
  await db.rows(sql`update activity_log set created = created - 3 * 86400`);
  await db.rows(sql`update sessions set expires = 1`);
  await site.as('new');
  await tasks.run(['trim_log', 'expire_sessions']);
  expect((await site.activity()).filter((message) => message.includes('account'))).toEqual([
    'The account “new” was added.',
  ]);
  expect(await db.rows(sql`select user_id from sessions`)).toEqual([{ user_id: 2 }]);
});

test('a job that keeps failing is tried ever later, then given up and kept', async () => {
  const site = await createSite(
    withPlugin((plugin) => plugin.addJob('probe', { run: ({ word }) => failure('[_1]!', word) })),
  );
  const { jobs, db } = site.rubric;
  await jobs.enqueue('probe', { word: 'No' });
  const waits = [];
  for (let attempt = 0; attempt < 10; attempt++) {
    await site.finishJobs();
    const [{ due }] = await jobs.list(1);
    waits.push(due && Math.round((due - Date.now() / 1000) / 60));
    await db.rows(sql`update jobs set due = 1 where due is not null`);
  }
  expect(waits).toEqual([1, 2, 4, 8, 16, 32, 64, 128, 256, null]);
  expect((await site.activity()).at(-1)).toBe('The job “probe” failed for the last time: No!');
});

test('a job is claimed by one runner', async () => {
  const run = jest.fn();
  const site = await createSite(withPlugin((plugin) => plugin.addJob('probe', { run })));
  await site.rubric.jobs.enqueue('probe', 1);
  await Promise.all([site.rubric.jobs.runNext(), site.rubric.jobs.runNext(), site.finishJobs()]);
  expect(run).toHaveBeenCalledTimes(1);
});
