import { definePlugin, PluginLoader, product } from 'rubric-cms';
import { TEST_PASSWORD } from 'rubric-cms/testing';
import { textOf } from '../../support/markup.ts';
import { page, sitesForEachTest, withPlugin } from '../../support/sites.ts';

const createSite = sitesForEachTest();

const stateOf = (site, id) => site.rubric.instanceOf(PluginLoader).find(id).state;
const idle = (id, more) => definePlugin({ id, setup() {}, ...more });
const pluginFile = (id) => `import { definePlugin } from 'rubric-cms';
  export default definePlugin({
    id: '${id}',
    setup: (plugin) => plugin.addRunMode({ name: 'hi', paths: ['/hi'], access: 'anyone', methods: { GET: () => 'hi' } }),
  });`;

test('plugins load after those that they require or come after', async () => {
  const plugins = [
    idle('c', { requires: ['b@^2'], after: ['a', 'absent'] }),
    idle('b', { version: '2.1.0' }),
    idle('a'),
  ];
  const { loaded } = (await createSite({ plugins })).rubric.instanceOf(PluginLoader);
  expect(loaded.map(({ id }) => id).slice(-3)).toEqual(['a', 'b', 'c']);
});

test.each([
  [[idle('a', { api: '^99' })], `It needs plugin API ^99, and this is ${product.apiVersion}.`],
  [[idle('a', { requires: ['absent'] })], 'It requires “absent”, which is not on.'],
  [
    [idle('a', { requires: ['b@^2'] }), idle('b', { version: '1.0.0' })],
    'It requires “b” ^2, and this is 1.0.0.',
  ],
  [
    [idle('b', { requires: ['a'] }), idle('a', { requires: ['b'] })],
    'Plugins require each other: b → a → b',
  ],
  [[idle('a', { migrations: [() => Promise.reject(new Error('bad SQL'))] })], 'bad SQL'],
  [
    [
      idle('a', {
        setup: (plugin) => plugin.addRunMode(page('x', () => '', { access: undefined })),
      }),
    ],
    'The run mode "x" needs an access',
  ],
  [
    [
      idle('a', {
        setup: (plugin) => plugin.addRunMode(page('x', () => '', { paths: ['/entry/:n'] })),
      }),
    ],
    'The path /entry/:n belongs to the mode "entry" of "rubric".',
  ],
  [
    [idle('a', { setup: (plugin) => plugin.addRunMode(page('x', () => '', { paths: ['/(x'] })) })],
    '',
  ],
  [
    [idle('a', { setup: (plugin) => plugin.addTextFilter('markdown', {}) })],
    'The text filter "markdown" was already added by "markdown".',
  ],
])(
  'a plugin that cannot load is named with the cause, and the site starts (%#)',
  async (plugins, cause) => {
    const site = await createSite({ plugins });
    expect(stateOf(site, 'a')).toBe('failed');
    expect((await site.activity()).join()).toContain(
      `The plugin “a” could not be loaded: ${cause}`,
    );
    expect((await site.guest().get('/')).status).toBe(200);
  },
);

test('a plugin that fails halfway is turned off whole, and so are those that require it', async () => {
  const setup = (plugin) => {
    plugin.addRunMode(page('half', () => 'half'));
    plugin.addCallback('template_output', 5, (_callback, { page: built }) =>
      Object.assign(built, { output: 'half' }),
    );
    plugin.addMenuItem({ menu: 'main', label: 'half', path: '/half', access: 'anyone' });
    plugin.addTextFilter('half', { label: 'half', onFormat: String });
    plugin.addTask('half', { label: 'half', run() {} });
    plugin.addCommand({ usage: 'half', description: 'half', run() {} });
    throw new Error('boom');
  };
  const site = await createSite({
    plugins: [idle('a', { setup }), idle('b', { requires: ['a'] })],
  });
  const { text, status } = await site.guest().get('/half');
  expect([status, text.includes('>half'), stateOf(site, 'b')]).toEqual([404, false, 'failed']);
  expect([
    ...site.rubric.textFilters.registry.keys(),
    ...site.rubric.tasks.registry.keys(),
  ]).not.toContain('half');
  expect((await site.command(['half'])).code).toBe(1);
  expect(textOf((await (await site.admin()).get('/admin/plugins')).text)).toContain(
    'a Failed boom',
  );
});

test('faulty folders are reported, each by its name', async () => {
  const site = await createSite({
    config: { plugins: ['rubric-plugin-absent'] },
    files: {
      'plugins/syntax/index.ts': 'export default {',
      'plugins/empty/README.md': '',
      'plugins/bare/index.ts': 'export const x = 1;',
      'plugins/alias/index.ts': pluginFile('other'),
      'plugins/markdown/index.ts': pluginFile('markdown'),
      'plugins/Bad Name/index.ts': '',
    },
  });
  const plugins = JSON.parse((await site.command(['plugin', 'list', '--json'])).stdout);
  expect(
    Object.fromEntries(
      plugins.filter(({ problem }) => problem).map(({ id, problem }) => [id, problem]),
    ),
  ).toEqual({
    absent: expect.stringContaining('The package is not installed'),
    alias: 'It calls itself “other”, but was found as “alias”.',
    'Bad Name': 'An id has lower-case letters, digits and hyphens.',
    bare: 'Its default export is not the result of definePlugin().',
    empty: expect.stringContaining('There is no index.ts'),
    markdown: 'Another plugin has the same id.',
    syntax: expect.stringMatching(/Expected|Unexpected|Syntax/),
  });
});

test('a site’s folder is a plugin, with static files and locale files of its own', async () => {
  const files = {
    'plugins/mine/index.ts': pluginFile('mine'),
    'plugins/mine/static/js/a.js': 'go()',
    'plugins/mine/l10n/eo.json': '{"Log in": "Ensaluti"}',
  };
  const guest = (await createSite({ files })).guest();
  expect((await guest.get('/hi')).text).toBe('hi');
  expect(await guest.get('/static/mine/js/a.js')).toMatchObject({
    text: 'go()',
    headers: { 'content-type': 'text/javascript; charset=utf-8' },
  });
  for (const path of ['../index.ts', '..%2Findex.ts', 'js', '%00'])
    expect((await guest.get(`/static/mine/${path}`)).status).toBeGreaterThanOrEqual(400);
  expect((await guest.get('/login', { headers: { 'accept-language': 'eo' } })).text).toContain(
    'Ensaluti',
  );
});

test('an npm package that the configuration names is a plugin', async () => {
  const folder = 'node_modules/@acme/rubric-plugin-mine';
  const manifest = { type: 'module', exports: { '.': { import: './lib/main.js' } } };
  const files = {
    [`${folder}/package.json`]: JSON.stringify(manifest),
    [`${folder}/lib/main.js`]: pluginFile('mine'),
  };
  const site = await createSite({ files, config: { plugins: ['@acme/rubric-plugin-mine'] } });
  expect((await site.guest().get('/hi')).text).toBe('hi');
});

test('safe mode, and turning a plugin off, keep its code from running at all', async () => {
  const files = { 'plugins/bomb/index.ts': 'throw new Error("ran")' };
  const safe = await createSite({ files, safeMode: true });
  const off = await createSite({ files, config: { bomb_enabled: false } });
  expect([stateOf(safe, 'bomb'), stateOf(safe, 'rubric'), stateOf(off, 'bomb')]).toEqual([
    'skipped',
    'on',
    'off',
  ]);
  expect([await safe.activity(), await off.activity()]).toEqual([[], []]);
});

test('with every plugin off, the kernel serves login and all of the administration', async () => {
  const config = Object.fromEntries(
    product.bundledPlugins.map((id) => [`${id.replaceAll('-', '_')}_enabled`, false]),
  );
  const site = await createSite({ config });
  await site.user('root', { role: 'admin' });
  const root = site.guest();
  expect((await root.post('/login', { user: 'root', password: TEST_PASSWORD })).location).toBe('/');
  const pages = [
    '',
    '/users',
    '/users/1',
    '/plugins',
    '/settings',
    '/tasks',
    '/callbacks',
    '/log',
  ].map((path) => `/admin${path}`);
  for (const path of ['/', '/preferences', '/healthz', ...pages])
    expect([path, (await root.get(path)).status]).toEqual([path, 200]);
  expect([
    site.rubric.instanceOf(PluginLoader).loaded,
    (await root.get('/entries')).status,
  ]).toEqual([[], 404]);
});

test('a plugin’s command gets its arguments, and its failure is the exit code', async () => {
  const greet = {
    usage: 'greet loudly <name>',
    description: 'Greet',
    options: { '--times <n>': 'How often' },
    run: ({ site, args: [name], options, print }) =>
      name === 'no' ? site.error('Not you.') : print(name.repeat(options.times)),
  };
  const site = await createSite(withPlugin((plugin) => plugin.addCommand(greet)));
  expect(await site.command(['greet', 'loudly', 'a\x1b', '--times', '2'])).toEqual({
    code: 0,
    stdout: 'a�a�\n',
    stderr: '',
  });
  expect(await site.command(['greet', 'loudly', 'no'])).toEqual({
    code: 1,
    stdout: '',
    stderr: 'rubric: Not you.\n',
  });
});
