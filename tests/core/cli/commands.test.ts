import { execFileSync } from 'node:child_process';
import { mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { LAUNCHER, startServer } from '../../support/processes.ts';
import { ROOT, sitesForEachTest } from '../../support/sites.ts';

const createSite = sitesForEachTest();

test('users are added, listed, given a password and a role, and removed', async () => {
  const site = await createSite();
  const statusOfLogin = async (password) =>
    (await site.guest().post('/login', { user: 'ann', password })).status;
  await site.command(
    ['user', 'add', 'ann', '--email', 'ann@example.org', '--password-stdin'],
    ' first password \r\n',
  );
  expect(await statusOfLogin(' first password ')).toBe(302);
  await site.command(['user', 'passwd', 'ann', '--password-stdin'], 'second password');
  expect([await statusOfLogin(' first password '), await statusOfLogin('second password')]).toEqual(
    [403, 302],
  );

  await site.command(
    ['user', 'add', 'root', '--email', 'r@example.org', '--password-stdin', '--admin'],
    'root password',
  );
  await site.command(['user', 'role', 'ann', 'reader']);
  expect((await site.command(['user', 'list'])).stdout).toBe(
    'ann   ann@example.org  reader\nroot  r@example.org    admin\n',
  );
  await site.command(['user', 'remove', 'ann']);
  expect(JSON.parse((await site.command(['user', 'list', '--json'])).stdout)).toMatchObject([
    { name: 'root', verified: true },
  ]);
});

test('a template is copied for editing, and an edited copy is never replaced', async () => {
  const site = await createSite();
  for (const name of ['login', 'style/entries.css']) await site.command(['template', 'copy', name]);
  const original = readFileSync(join(site.dir, 'alt_tmpl/login.hbs'), 'utf8');
  expect(original).toBe(readFileSync(join(ROOT, 'tmpl/login.hbs'), 'utf8'));
  site.write('alt_tmpl/login.hbs', `${original}<p>Ours</p>`);

  expect((await site.command(['template', 'copy', 'login.hbs'])).stderr).toContain(
    'exists already',
  );
  expect((await site.command(['template', 'copy', 'logn'])).stderr).toContain('mean login.hbs?');
  const { stdout } = await site.command(['template', 'list']);
  expect(stdout.match(/\S+(?= +overridden)/g)).toEqual(['login.hbs', 'style/entries.css']);
  await site.restart();
  expect((await site.guest().get('/login')).text).toContain('<p>Ours</p>');
});

test('a failure is one line that names the cause, with no stack', async () => {
  const site = await createSite();
  const failures = {
    'user add ann --password-stdin': 'This command needs --email.',
    'user add ann --email a@x.test': 'This command needs --password-stdin.',
    'user add ann --email a@x.test --password-stdin': 'A password has 8 to',
    'user passwd nobody --password-stdin': 'There is no user “nobody”.',
    'plugin enable nothing': 'There is no plugin “nothing”.',
    'plugin new Bad_Name': 'An id has lower-case letters',
    'plugin new markdown': 'There is already a plugin',
    'plugin new login': 'The site already has a page',
    'tasks run nothing': 'There is no task “nothing”.',
    'l10n new not/a/tag': 'is not a language tag',
    'user list --config nothing.json': 'Cannot read',
    'serve --port abc': 'The setting port is not valid.',
    [`serve --port ${site.server.port}`]: 'EADDRINUSE',
    init: 'is already a site',
    frobnicate: 'unknown command',
  };
  for (const [command, cause] of Object.entries(failures)) {
    const { code, stdout, stderr } = await site.command(command.split(' '));
    expect({ command, code, stdout, stderr }).toEqual({
      command,
      code: 1,
      stdout: '',
      stderr: expect.stringContaining(cause),
    });
    expect(stderr.trim().split('\n')).toHaveLength(1);
  }
});

(process.platform === 'linux' ? test : test.skip).each([
  ['', true],
  ['--max-semi-space-size=16', false],
])('with NODE_OPTIONS=%s, whether serve keeps its heap small is %s', async (options, isSmall) => {
  const dir = mkdtempSync(join(tmpdir(), 'rubric-serve-'));
  const server = await startServer(dir, { env: { ...process.env, NODE_OPTIONS: options } });
  const command = readFileSync(`/proc/${server.pid}/cmdline`, 'utf8');
  await server.stop();
  rmSync(dir, { recursive: true });
  expect(command.includes('--max-semi-space-size')).toBe(isSmall);
});

test('rebuild runs with the flags that the launcher gives it', async () => {
  const site = await createSite();
  site.write(
    'plugins/flags/index.ts',
    `export default { id: 'flags', name: 'Flags', version: '1.0.0', setup() {
      console.log(process.execArgv.join(' '));
    } };`,
  );
  const options = { cwd: site.dir, encoding: 'utf8', env: { ...process.env, NODE_OPTIONS: '' } };
  const output = execFileSync(process.execPath, [LAUNCHER, 'rebuild'], options);
  expect(output).toContain('Files: written 0');
  expect(output.includes('--v8-pool-size')).toBe(process.platform !== 'win32');
});

test('serve makes a site of an empty folder, prints the setup link, and stops cleanly', async () => {
  const dir = mkdtempSync(join(tmpdir(), 'rubric-serve-'));
  const server = await startServer(dir);
  try {
    const [link] = await server.waitFor(/http\S+\/setup\/\w+(?=\n)/);
    expect([(await fetch(link)).status, (await fetch(`${server.url}/healthz`)).status]).toEqual([
      200, 200,
    ]);
    expect(readdirSync(dir)).toEqual(
      expect.arrayContaining(['rubric-config.json', 'data', 'alt_tmpl', 'plugins', 'l10n']),
    );
  } finally {
    expect(await server.stop()).toBe(0);
    rmSync(dir, { recursive: true });
  }
});

test('a new plugin works at once, and --watch picks up its code, template and locale', async () => {
  const site = await createSite();
  expect((await site.command(['plugin', 'new', 'my-greeter'])).code).toBe(0);
  expect(await site.command(['plugin', 'test', 'my-greeter'])).toMatchObject({
    code: 0,
    stdout: expect.stringMatching(/pass 3/),
  });
  expect((await site.command(['l10n', 'check', '--json'])).stdout).toContain(
    'my-greeter/l10n/de.json","missing":[],"unused":[]',
  );
  await site.stop();

  const server = await startServer(site.dir, { args: ['--watch'] });
  const read = async () =>
    (await fetch(`${server.url}/my-greeter`, { headers: { 'accept-language': 'de' } })).text();
  async function afterChanging(files) {
    server.stdout = '';
    for (const [name, content] of Object.entries(files)) site.write(name, content);
    await server.waitFor(/Reloaded/);
    return read();
  }
  const usesWord = `import { word } from './word.ts';
    const GET = (): string => word;
    export default { id: 'my-greeter', setup: (p) => p.addRunMode({ name: 'g', paths: ['/my-greeter'], access: 'anyone', methods: { GET } }) };`;
  try {
    expect(await read()).toContain('Hallo, Gast!');
    expect(
      await afterChanging({ 'alt_tmpl/my_greeter_page.hbs': '<MT_TRANS phrase="Hello">?' }),
    ).toBe('Hallo?');
    expect(await afterChanging({ 'l10n/de.json': '{"Hello": "Moin"}' })).toBe('Moin?');
    expect(
      await afterChanging({
        'plugins/my-greeter/word.ts': "export const word = 'one';",
        'plugins/my-greeter/index.ts': usesWord,
      }),
    ).toBe('one');
    expect(
      await afterChanging({ 'plugins/my-greeter/word.ts': "export const word = 'two';" }),
    ).toBe('two');
  } finally {
    await server.stop();
  }
});
