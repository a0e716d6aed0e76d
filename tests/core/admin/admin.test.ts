import { parse } from 'csv-parse/sync';
import { AdminApp, z } from 'rubric-cms';
import { TEST_PASSWORD } from 'rubric-cms/testing';
import { alertOf, fieldOf, linksOf, textOf, textsIn } from '../../support/markup.ts';
import { page, sitesForEachTest, withPlugin } from '../../support/sites.ts';

const createSite = sitesForEachTest();

async function start(options) {
  const site = await createSite(options);
  const admin = await site.admin();
  return { site, admin, read: async (path) => textOf((await admin.get(path)).text) };
}

test('no administration mode lets in a guest or a user, whatever access it declares', async () => {
  const { site } = await start(
    withPlugin((plugin) => plugin.addRunMode({ ...page('lax', () => 'in'), app: 'admin' })),
  );
  const ann = await site.as('ann');
  for (const { name, methods } of site.rubric.instanceOf(AdminApp).modes.items()) {
    const path = `/admin?__mode=${name}&id=1`;
    if (methods.GET)
      expect([name, (await site.guest().get(path)).status]).toEqual([
        name,
        name === 'log_feed' ? 403 : 302,
      ]);
    expect([name, (await (methods.POST ? ann.post(path) : ann.get(path))).status]).toEqual([
      name,
      403,
    ]);
  }
});

describe('users', () => {
  const form = { username: 'ann', email: 'ann@example.org', role: 'reader' };

  test('are added, changed and removed', async () => {
    const { site, admin, read } = await start();
    await admin.post('/admin/users/new', {
      ...form,
      password_1: TEST_PASSWORD,
      password_2: TEST_PASSWORD,
    });
    expect(await read('/admin/users')).toContain('ann ann@example.org Reader');
    await admin.post('/admin/users/2', {
      ...form,
      username: 'anne',
      role: 'admin',
      verified: 'on',
    });
    expect(
      (await site.guest().post('/login', { user: 'anne', password: TEST_PASSWORD })).status,
    ).toBe(302);
    expect((await site.user('anne')).role).toBe('admin');

    const taken = await admin.post('/admin/users/2', { ...form, username: 'ADMIN' });
    expect([taken.status, alertOf(taken)]).toEqual([409, 'The name “ADMIN” is taken.']);
    expect((await admin.post('/admin/users/2', { ...form, role: 'king' })).status).toBe(400);
    await admin.post('/admin/users/2/remove');
    expect(await site.rubric.users.count()).toBe(1);
  });

  test('the last administrator cannot be demoted, disabled or removed', async () => {
    const { admin } = await start();
    const self = { username: 'admin', email: 'admin@example.org', role: 'admin', verified: 'on' };
    for (const change of [{ role: 'author' }, { disabled: 'on' }, { verified: undefined }]) {
      expect((await admin.post('/admin/users/1', { ...self, ...change })).status).toBe(409);
    }
    expect(alertOf(await admin.post('/admin/users/1/remove'))).toContain('only administrator');
  });

  test('a bulk action changes all of the selected or none, for administrators alone', async () => {
    const { site, admin } = await start();
    const ann = await site.as('ann');
    const disable = (client, id) =>
      client.post('/itemset_action', {
        _type: 'user',
        action_name: 'disable',
        id,
        return_args: '/admin/users',
      });
    expect([
      (await disable(ann, [1])).status,
      (await disable(admin, [2, 1])).status,
      (await disable(admin, [])).status,
    ]).toEqual([403, 409, 400]);
    expect((await site.user('ann')).disabled).toBe(false);
    expect((await disable(admin, [2])).location).toBe('/admin/users');
    expect((await site.user('ann')).disabled).toBe(true);
  });

  test('a bulk action’s condition is checked when it runs, and its input is required', async () => {
    const condition = (app) => app.site.config.basename === 'Open';
    const action = {
      type: 'user',
      key: 'greet',
      label: 'Greet',
      inputLabel: 'Words',
      condition,
      run: (_app, { input }) => input,
    };
    const { site, admin, read } = await start(
      withPlugin((plugin) => plugin.addItemsetAction(action)),
    );
    const greet = (itemset_action_input) =>
      admin.post('/itemset_action', {
        _type: 'user',
        action_name: 'greet',
        id: 1,
        itemset_action_input,
      });
    expect([(await read('/admin/users')).includes('Greet'), (await greet('hi')).status]).toEqual([
      false,
      403,
    ]);
    await site.rubric.storedSettings.save({ basename: 'Open' });
    expect([
      (await read('/admin/users')).includes('Greet'),
      (await greet('')).status,
      (await greet('hi')).text,
    ]).toEqual([true, 400, 'hi']);
  });
});

describe('settings', () => {
  test('take effect at once, except those that the file sets', async () => {
    const { site, admin } = await start({ config: { time_zone: 'Asia/Tokyo' } });
    expect((await admin.get('/admin/settings')).text).toMatch(/name="time_zone"[^>]* disabled/);
    await admin.post('/admin/settings', {
      basename: 'Links',
      private_system: '1',
      time_zone: 'UTC',
      uri_root: 'http://evil.test',
    });
    expect(site.rubric.config).toMatchObject({
      basename: 'Links',
      registration_closed: false,
      time_zone: 'Asia/Tokyo',
      uri_root: undefined,
    });
    expect((await site.guest().get('/')).status).toBe(302);
    await admin.post('/admin/settings', { _reset: 1 });
    expect(site.rubric.config).toMatchObject({
      basename: 'Rubric',
      private_system: false,
      registration_closed: true,
    });
  });

  test('a plugin’s form is generated from their types, and never shows a secret', async () => {
    const settings = {
      speed: z.int().min(1).default(220).meta({ title: 'Words a minute' }),
      mood: z.enum(['calm', 'loud']).default('calm'),
      words: z.array(z.string()).default([]),
      sizes: z.record(z.string(), z.number()).default({}),
      key: z.string().optional().meta({ secret: true }),
    };
    const { site, admin, read } = await start(withPlugin(() => {}, {}, { settings }));
    const save = (fields) => admin.post('/admin/plugins/probe', fields);
    expect(await read('/admin/plugins/probe')).toContain('Words a minute');
    await save({
      probe_speed: '300',
      probe_mood: 'loud',
      probe_words: 'a\r\nb c',
      probe_sizes: '{"s":1}',
      probe_key: 'hunter2',
    });
    await save({ probe_key: '' });
    expect({ ...site.rubric.settings.of(settings) }).toEqual({
      speed: 300,
      mood: 'loud',
      words: ['a', 'b c'],
      sizes: { s: 1 },
      key: 'hunter2',
    });

    const refused = await save({ probe_speed: '1.5', probe_words: 'typed' });
    expect([refused.status, alertOf(refused)]).toEqual([
      400,
      'The setting probe_speed is not valid. It must be a whole number.',
    ]);
    expect([
      fieldOf(refused, 'probe_speed'),
      fieldOf(refused, 'probe_words'),
      refused.text.includes('hunter2'),
    ]).toEqual(['1.5', 'typed', false]);
  });
});

test('a plugin is turned off and on without a restart', async () => {
  const { site, admin, read } = await start();
  await admin.post('/admin/plugins', { plugin: 'markdown', enabled: 0 });
  expect(site.rubric.textFilters.registry.keys()).not.toContain('markdown');
  expect(await read('/admin/plugins')).toContain('markdown Off');
  await admin.post('/admin/plugins', { plugin: 'markdown', enabled: 1 });
  expect(site.rubric.textFilters.registry.keys()).toContain('markdown');
});

test('the callbacks page lists every point, and handlers in order with their calls and errors', async () => {
  const { site, read } = await start(
    withPlugin((plugin) => {
      plugin.addCallback('teardown', 7, () => {});
      plugin.addCallback('main::teardown', 7, () => Promise.reject(new Error('boom')));
      plugin.addCallback('teardown', 2, () => {});
    }),
  );
  await site.guest().get('/login');
  const text = await read('/admin/callbacks');
  for (const point of site.rubric.callbacks.points.keys()) expect(text).toContain(point);
  expect(text).toMatch(
    /2 teardown probe 1 [\d.]+ ms 0 7 main::teardown boom probe 1 [\d.]+ ms 1 7 teardown probe 1 [\d.]+ ms 0/,
  );
});

test('a task can be run from its page', async () => {
  const { admin, read } = await start(
    withPlugin((plugin) => plugin.addTask('sweep', { label: 'Sweep', run() {} })),
  );
  expect(await read('/admin/tasks')).toContain('probe: sweep Never');
  await admin.post('/admin/tasks', { task: 'sweep' });
  expect(await read('/admin/tasks')).toMatch(/1 task was run\..*probe: sweep (?!Never)/);
});

describe('the activity log', () => {
  const setup = (plugin) => {
    plugin.addLogClass('tea', { label: 'Tea', link: ({ metadata }) => `/tea/${metadata}` });
    const brew = (app) =>
      app.site.log({
        message: '[_1]',
        params: [app.param('m')],
        class: 'tea',
        level: 'warning',
        metadata: 7,
      });
    plugin.addRunMode(page('brew', brew));
  };
  async function logged() {
    const started = await start(withPlugin(setup));
    await (await started.site.as('ann')).get(`/brew?m=${encodeURIComponent('=Ölong <b>')}`);
    return started;
  }

  test('is filtered by level, class, text, user, address and date', async () => {
    const { admin, read } = await logged();
    const today = new Date().toISOString().slice(0, 10);
    for (const query of [
      'level=warning',
      'class=tea',
      'q=%C3%B6LONG',
      'q=ann',
      'q=127.0.0.1',
      `from=${today}&to=${today}`,
    ]) {
      expect(await read(`/admin/log?${query}`)).toContain('=Ölong <b> ann 127.0.0.1');
    }
    for (const query of ['level=error', 'class=user', 'q=%25', 'to=2001-01-01'])
      expect(await read(`/admin/log?${query}`)).not.toContain('Ölong');
    expect(linksOf(await admin.get('/admin/log'))).toContain('/tea/7');
    expect((await admin.get('/admin/log?from=2001-02-30')).status).toBe(400);
  });

  test('is paged, and exported whole as CSV in which no cell is a formula', async () => {
    const { site, admin, read } = await logged();
    await site.rubric.db.transaction(async () => {
      for (let index = 0; index < 1010; index++)
        await site.rubric.log({ message: '[_1]', params: [`n${index}.`], class: 'tea' });
    });
    const [older] = linksOf(await admin.get('/admin/log?class=tea'), /<a [^>]*rel="next"[^>]*>/g);
    expect(/n(\d+)\./.exec(await read(older))[1]).toBe('959');
    const rows = parse((await admin.get('/admin/log.csv?class=tea')).text, {
      bom: true,
      columns: true,
    });
    expect([rows.length, rows.at(-1)]).toMatchObject([
      1011,
      { level: 'warning', user: 'ann', ip: '127.0.0.1', message: "'=Ölong <b>" },
    ]);
  });

  test('has a feed that needs the latest token of an administrator', async () => {
    const { site, admin } = await logged();
    const newFeed = async () => {
      const url = /<input readonly value="([^"]+)"/.exec(
        (await admin.post('/admin/log/feed')).text,
      )[1];
      return textOf(url).replace(site.url, '');
    };
    const [old, latest] = [await newFeed(), await newFeed()];
    expect(textsIn((await site.guest().get(`${latest}&class=tea`)).text, 'title').slice(1)).toEqual(
      ['=Ölong <b>'],
    );
    for (const path of [old, '/admin/log.atom', '/admin/log.atom?token=1-'])
      expect((await admin.get(path)).status).toBe(403);

    await site.user('root', { role: 'admin' });
    await site.rubric.users.update(await site.user('admin'), { role: 'author' });
    expect((await site.guest().get(latest)).status).toBe(403);
  });
});
