// Installs the package as its users do, outside the checkout and on the host's own Node.

import { execFileSync, spawnSync } from 'node:child_process';
import {
  cpSync,
  globSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { startServer } from '../support/processes.ts';
import { PERL_RUBRIC_DB, ROOT } from '../support/sites.ts';

const SLOW = 600_000;
const scratch = mkdtempSync(join(tmpdir(), 'rubric-package-'));
afterAll(() => rmSync(scratch, { recursive: true, force: true }));

// npm puts the checkout's own Node first on the path, and passes its settings on.
const PATH = process.env.PATH.split(delimiter)
  .filter((folder) => !folder.includes('node_modules'))
  .join(delimiter);
const inherited = Object.entries(process.env).filter(
  ([name]) => !/^(npm_(package|lifecycle|config_local|command)|JEST|NODE$)/.test(name),
);
const env = { ...Object.fromEntries(inherited), PATH };

const run = (cwd, program, ...args) =>
  execFileSync(program, args, { cwd, env, encoding: 'utf8', stdio: 'pipe' });

function typeCheck(dir, plugin, ...flags) {
  const args = [join(ROOT, 'node_modules/typescript/bin/tsc'), '--project', `plugins/${plugin}`];
  const { stdout, stderr } = spawnSync(process.execPath, [...args, ...flags], { cwd: dir });
  return `${stdout}${stderr}`;
}

function folder(name) {
  mkdirSync(join(scratch, name));
  return join(scratch, name);
}

async function expectToServe(dir, rubric, path, text) {
  const server = await startServer(dir, { command: [rubric, 'serve'], env });
  try {
    expect(await (await fetch(server.url + path)).text()).toContain(text);
    expect((await fetch(`${server.url}/style/entries.css`)).status).toBe(200);
  } finally {
    expect(await server.stop()).toBe(0);
  }
}

describe('from the tarball, installed globally', () => {
  const prefix = join(scratch, 'global');
  const rubric = join(prefix, 'bin/rubric');
  const installed = join(prefix, 'lib/node_modules/rubric-cms');
  beforeAll(() => {
    run(ROOT, 'npm', 'pack', '--pack-destination', scratch);
    const tarball = readdirSync(scratch).find((name) => name.endsWith('.tgz'));
    run(scratch, 'npm', 'install', '--global', '--prefix', prefix, `./${tarball}`);
  }, SLOW);

  test(
    'rubric serve runs in an empty folder, and imports and serves real data',
    async () => {
      const dir = folder('site');
      await expectToServe(dir, rubric, '/', 'Nothing here yet');
      expect(JSON.parse(run(dir, rubric, 'import', PERL_RUBRIC_DB, '--json')).created).toBe(59);
      await expectToServe(dir, rubric, '/entry/7', '東京の散歩道');
      const plugins = JSON.parse(run(dir, rubric, 'plugin', 'list', '--json'));
      expect(plugins.filter(({ state }) => state !== 'on')).toEqual([]);
    },
    SLOW,
  );

  test('a failure’s exit code and message come through the launcher', () => {
    const { status, stderr } = spawnSync(rubric, ['user', 'list'], {
      cwd: folder('nowhere'),
      env,
      encoding: 'utf8',
    });
    expect([status, stderr]).toEqual([
      1,
      expect.stringMatching(/^rubric: There is no rubric-config.json.*\n$/),
    ]);
  });

  test('a plugin’s types take in every module that declares a callback or a template', () => {
    const dir = folder('types');
    run(dir, rubric, 'init');
    run(dir, rubric, 'plugin', 'new', 'hello');
    const declaring = globSync('dist/**/*.d.ts', { cwd: installed }).filter((file) =>
      readFileSync(join(installed, file), 'utf8').includes('\ndeclare module '),
    );
    const seen = typeCheck(dir, 'hello', '--listFilesOnly');
    expect(declaring).toContain('dist/core/server/standard-pages.d.ts');
    expect(declaring.filter((file) => !seen.includes(file))).toEqual([]);
  });

  test(
    'a plugin author follows the tutorial, with no node_modules in the site',
    async () => {
      const dir = folder('author');
      run(dir, rubric, 'init');
      for (const id of ['hello', 'reading-time', 'favourites', 'shout']) {
        run(dir, rubric, 'plugin', 'new', id);
        if (id !== 'hello') {
          for (const name of ['tmpl', 'l10n'])
            rmSync(join(dir, 'plugins', id, name), { recursive: true });
          cpSync(join(installed, 'docs/tutorial', id), join(dir, 'plugins', id), {
            recursive: true,
          });
        }
        expect(run(dir, rubric, 'plugin', 'test', id)).toMatch(/fail 0/);
        expect(typeCheck(dir, id)).toBe('');
      }
      await expectToServe(dir, rubric, '/hello', 'Hello, stranger!');
      expect(run(dir, rubric, 'l10n', 'check')).toContain('Every locale file is complete.');
    },
    SLOW,
  );
});

test(
  'from a git URL, rubric serve runs in an empty folder',
  async () => {
    const project = folder('project');
    run(project, 'npm', 'init', '--yes');
    run(project, 'npm', 'install', `git+file://${ROOT}`);
    await expectToServe(
      folder('git-site'),
      join(project, 'node_modules/.bin/rubric'),
      '/login',
      'Log in',
    );
  },
  SLOW,
);

test(
  'in a fresh clone, npm start installs what is missing and serves',
  async () => {
    run(scratch, 'git', 'clone', ROOT, 'clone');
    const clone = join(scratch, 'clone');
    const server = await startServer(clone, { command: ['npm', 'start', '--'], env });
    try {
      const [link] = await server.waitFor(/http\S+\/setup\/\w+(?=\n)/);
      expect(await (await fetch(link)).text()).toContain('Welcome to Rubric');
    } finally {
      await server.stop();
    }
    expect(run(clone, 'git', 'status', '--short')).toBe('');
  },
  SLOW,
);
