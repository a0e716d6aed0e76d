import { once } from 'node:events';
import { chmodSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { healthChecks } from 'rubric-cms';
import { sitesForEachTest, withPlugin } from '../../support/sites.ts';

const createSite = sitesForEachTest();

test('the doctor passes a sound site, with advice', async () => {
  const site = await createSite();
  const { code, stdout } = await site.command(['doctor']);
  expect([code, stdout]).toEqual([
    0,
    expect.stringMatching(/Warning: There is no administrator.*Database: in order/s),
  ]);
});

test('the doctor names each fault and its cure', async () => {
  const rude = createServer((socket) => socket.end('554 Go away\r\n')).listen(0, '127.0.0.1');
  await once(rude, 'listening');
  const config = { smtp_server: `127.0.0.1:${rude.address().port}`, login_method: 'absent' };
  const broken = { label: 'Mine', run: () => Promise.reject(new Error('boom')) };
  const site = await createSite(
    withPlugin((plugin) => plugin.register(healthChecks, 'mine', broken), {
      config,
      files: { 'plugins/empty/x': '' },
    }),
  );
  chmodSync(join(site.dir, 'data'), 0o755);
  chmodSync(site.rubric.configFile, 0o644);
  const { code, stdout } = await site.command(['doctor', '--json']);
  rude.close();

  const errors = JSON.parse(stdout).flatMap(({ findings }) =>
    findings.filter(({ level }) => level === 'error').map(({ message }) => message),
  );
  expect(code).toBe(1);
  expect(errors).toEqual([
    expect.stringContaining('Turn it on, or change login_method'),
    expect.stringMatching(/chmod go-rw .*data$/),
    expect.stringMatching(/chmod go-rw .*rubric-config.json$/),
    expect.stringContaining('The plugin “empty” could not be loaded'),
    expect.stringMatching(/Check smtp_server.*Go away/s),
    'boom',
  ]);
});

test('metrics need their token, and count requests by mode', async () => {
  const token = 'a token that is long enough';
  expect((await (await createSite()).guest().get('/metrics')).status).toBe(404);
  const site = await createSite({ config: { metrics_token: token } });
  await site.guest().get('/login');
  expect((await (await site.admin()).get('/metrics')).status).toBe(401);

  const { text } = await site
    .guest()
    .get('/metrics', { headers: { authorization: `Bearer ${token}` } });
  expect(text).toContain('rubric_request_duration_seconds_count{mode="login",status="200"} 1\n');
  expect(text).toMatch(/^rubric_jobs{state="failing"} 0$/m);
  expect(text).toMatch(/^process_resident_memory_bytes \d+$/m);
});
