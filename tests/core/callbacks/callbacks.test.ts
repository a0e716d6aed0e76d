import { App, definePlugin, failed, orThrow } from 'rubric-cms';
import { page, sitesForEachTest, withPlugin } from '../../support/sites.ts';

const createSite = sitesForEachTest();

/** Gives the plugin of a new site, which has the callback point `probe`. */
async function pluginWithHook(options = {}) {
  let kept;
  const setup = (plugin) => {
    kept = plugin;
    plugin.newHook('probe', {
      description: 'A probe.',
      filter: true,
      variants: () => ['one', 'two'],
    });
  };
  const site = await createSite(withPlugin(setup, options));
  const fire = (name = 'probe') => site.rubric.run(() => site.rubric.callbacks.run(name, {}));
  return { site, plugin: kept, fire };
}

test('handlers run by priority, and within one in the order of registration', async () => {
  const { plugin, fire } = await pluginWithHook();
  const order = [];
  for (const [priority, label] of [
    [10, 'last'],
    [5, 'a'],
    [1, 'first'],
    [5, 'b'],
  ]) {
    plugin.addCallback('probe', priority, async () => void order.push(label));
  }
  expect(await fire()).toBe(true);
  expect(order).toEqual(['first', 'a', 'b', 'last']);
});

test('within a priority the most specific name runs first, and a child application before its parent', async () => {
  class Parent extends App {
    static id = 'parent';
  }
  class Child extends Parent {
    static id = 'child';
    basePath = '/child';
    setup() {
      this.addMethods(
        page('start', async (app) => String(await app.site.callbacks.run('probe.one', {}))),
      );
    }
  }
  const expected = [
    'child::probe.one',
    'parent::probe.one',
    'app::probe.one',
    '*::probe.one',
    'probe.one',
    'child::probe',
    '*::probe',
    'probe',
  ];
  const order = [];
  const site = await createSite(
    withPlugin((plugin) => {
      plugin.addApp(Child);
      plugin.newHook('probe', { description: 'A probe.', variants: 'any' });
      for (const name of [...expected, 'admin::probe', 'probe.two'].reverse())
        plugin.addCallback(name, 5, () => void order.push(name));
      plugin.addCallback('probe', 4, () => void order.push('priority first'));
    }),
  );
  await site.guest().get('/child/');
  expect(order).toEqual(['priority first', ...expected]);
});

test('every handler runs, and the first veto is the result', async () => {
  const { plugin, fire } = await pluginWithHook();
  const first = plugin.addCallback('probe', 1, (callback) => callback.error('No [_1].', 'way'));
  plugin.addCallback('probe', 2, () => false);
  const last = plugin.addCallback('probe', 3, () => 0);
  expect((await fire()).message).toBe('No way.');
  expect(last.stats.calls).toBe(1);

  plugin.removeCallback(first);
  expect((await fire()).message).toBe('The plugin “probe” refused this.');
});

test('a handler that throws is a veto, and is logged once with its plugin’s name', async () => {
  const { site, plugin, fire } = await pluginWithHook();
  const [callback] = plugin.registerCallbacks({
    probe: () => {
      throw new Error('boom');
    },
  });
  expect(failed(await fire())).toBe(true);
  await fire();
  expect(await site.activity()).toEqual(['The plugin “probe” failed in probe: boom']);
  expect(callback).toMatchObject({
    priority: 5,
    stats: { calls: 2, errors: 2, lastError: 'boom' },
  });
});

test('a handler that never settles is cut off and named, and the page still renders', async () => {
  const { site, plugin } = await pluginWithHook({ config: { callback_timeout: 0.05 } });
  plugin.addCallback('template_param.login', 5, () => new Promise(() => {}));
  expect((await site.guest().get('/login')).status).toBe(200);
  expect((await site.activity()).join()).toMatch(
    /“probe” failed in template_param.login: .* cut off/,
  );
});

test('a handler that fires its own event is not called again, but another request still calls it', async () => {
  const { site, plugin, fire } = await pluginWithHook();
  const callback = plugin.addCallback('probe', 5, () => site.rubric.callbacks.run('probe', {}));
  await Promise.all([fire(), fire()]);
  expect(callback.stats.calls).toBe(2);
});

test.each([
  [
    'template_sorce',
    5,
    'There is no callback point "template_sorce". Did you mean "template_source"?',
  ],
  [
    'pre_save.entri',
    5,
    'There is no callback point "pre_save.entri". Did you mean "pre_save.entry"?',
  ],
  ['admin::prerum', 5, 'Did you mean "prerun"?'],
  ['prerun', 0, 'from 1 to 10'],
  ['prerun', 11, 'from 1 to 10'],
])('registering %s at %i is refused', async (name, priority, message) => {
  const { plugin } = await pluginWithHook();
  expect(() => plugin.addCallback(name, priority, () => {})).toThrow(message);
});

test('a misspelt template or application is reported with the nearest name', async () => {
  const site = await createSite(
    withPlugin((plugin) => {
      plugin.addCallback('template_source.logn', 5, () => {});
      plugin.addCallback('admn::prerun', 5, () => {});
    }),
  );
  expect(await site.activity()).toEqual([
    'The plugin “probe” waits for template_source.logn, which will never fire. Did you mean login?',
    'The plugin “probe” waits for admn::prerun, which will never fire. Did you mean admin?',
  ]);
});

describe('save and remove callbacks', () => {
  const POINTS = ['pre', 'on', 'post'].flatMap((when) => [
    `${when}_save.user`,
    `${when}_remove.user`,
  ]);

  async function recordingSite(more = () => {}) {
    const heard = [];
    const setup = (plugin) => {
      for (const point of POINTS) {
        plugin.addCallback(
          point,
          5,
          (_callback, { object, previous }) =>
            void heard.push([point, object.email, previous?.email]),
        );
      }
      plugin.addCallback(
        'NewUserProvisioning',
        5,
        (_callback, { user }) => void heard.push(['provision', user.name]),
      );
      more(plugin);
    };
    return {
      heard,
      site: await createSite({ plugins: [definePlugin({ id: 'recorder', setup })] }),
    };
  }

  test('fire around each write, with the previous state', async () => {
    const { site, heard } = await recordingSite();
    const user = await site.user('ann', { email: 'old@x.test' });
    expect(heard.splice(0).map(([point]) => point)).toEqual([
      'pre_save.user',
      'on_save.user',
      'post_save.user',
      'provision',
    ]);
    await site.rubric.users.remove(
      orThrow(await site.rubric.users.update(user, { email: 'new@x.test' })),
    );
    expect(heard).toEqual([
      ...['pre', 'on', 'post'].map((when) => [`${when}_save.user`, 'new@x.test', 'old@x.test']),
      ...['pre', 'on', 'post'].map((when) => [`${when}_remove.user`, 'new@x.test', undefined]),
    ]);
  });

  test('a veto inside the transaction rolls back the write and its jobs, and nothing comes after', async () => {
    const { site, heard } = await recordingSite((plugin) => {
      plugin.addCallback('on_save.user', 9, async (callback) => {
        await plugin.site.mail.send({ to: 'a@x.test', template: 'verify' });
        return callback.error('Full.');
      });
    });
    await expect(site.user('ann')).rejects.toThrow('Full.');
    expect(heard.map(([point]) => point)).toEqual(['pre_save.user', 'on_save.user']);
    expect([await site.rubric.users.count(), await site.mail()]).toEqual([0, []]);
  });
});
