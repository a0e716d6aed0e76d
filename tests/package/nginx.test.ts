// The nginx configuration of the manual, in front of a real server under a sub-path.

import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { TEST_PASSWORD, TestClient } from 'rubric-cms/testing';
import { linksOf } from '../support/markup.ts';
import { freePort } from '../support/processes.ts';
import { ROOT, sitesForEachTest, titlesAt } from '../support/sites.ts';

const createSite = sitesForEachTest();

test('a user logs in, posts, follows tags and subscribes through nginx', async () => {
  const port = await freePort();
  const origin = `http://127.0.0.1:${port}`;
  const config = {
    uri_root: `${origin}/links/`,
    trusted_proxies: ['loopback'],
    remote_user_header: 'Remote-User',
  };
  const site = await createSite({ config });
  await site.user('ann');

  const locations = readFileSync(join(ROOT, 'deploy/nginx.conf'), 'utf8').replace(
    '8080',
    site.server.port,
  );
  const temporary = ['client_body', 'proxy', 'fastcgi', 'uwsgi', 'scgi'].map(
    (name) => `${name}_temp_path ${site.dir};`,
  );
  const file = site.write(
    'nginx.conf',
    `daemon off; master_process off; pid ${site.dir}/nginx.pid; events {}
     http { access_log off; ${temporary.join(' ')} server { listen 127.0.0.1:${port}; ${locations} } }`,
  );
  const nginx = spawn('/usr/sbin/nginx', ['-c', file, '-e', 'stderr'], { stdio: 'inherit' });
  const exit = once(nginx, 'exit');
  try {
    const ann = new TestClient(port, '/links');
    while (nginx.exitCode === null && !(await ann.get('/links/healthz').catch(() => false)))
      await setTimeout(50);
    expect(
      (await ann.get('/links/preferences', { headers: { 'remote-user': 'ann' } })).status,
    ).toBe(302);

    const fromBrowser = { headers: { origin } };
    expect(
      (await ann.post('/links/login', { user: 'ann', password: TEST_PASSWORD }, fromBrowser))
        .location,
    ).toBe('/links/');
    await ann.post(
      '/links/post',
      { title: 'Through', tags: 'c++ a/b', body: 'x'.repeat(1_000_000) },
      fromBrowser,
    );
    const tagLinks = linksOf(await ann.get('/links/'), /<a rel="tag"[^>]*>/g);
    for (const path of [...tagLinks, '/links/tag/c%2B%2B+a%2Fb'])
      expect(await titlesAt(ann, path)).toEqual(['Through']);
    expect((await ann.get('/links/?format=atom')).text).toContain(
      `<id>${origin}/links/entry/1</id>`,
    );
  } finally {
    nginx.kill();
    await exit;
  }
});
