import { spawnSync } from 'node:child_process';
import { cpSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { ROOT } from '../../support/sites.ts';

const tool = (name) => join(ROOT, 'node_modules/.bin', name);
const run = (program, args, cwd = ROOT) => spawnSync(program, args, { cwd, encoding: 'utf8' });

test('wrong callback names and payloads are compile errors, and the tutorial compiles', () => {
  const { status, stdout } = run(tool('tsc'), ['--project', join(import.meta.dirname, 'types')]);
  expect({ status, stdout }).toEqual({ status: 0, stdout: '' });
});

test('the linter refuses imports across the boundaries', () => {
  const dir = mkdtempSync(join(tmpdir(), 'rubric-lint-'));
  const files = {
    '.gitignore': 'data\n',
    'core/a/x.ts': "import '../../plugins/one/index.ts';\nimport '../b/y.ts';\n",
    'core/b/y.ts': "import '../a/x.ts';\n",
    'plugins/one/index.ts':
      "import '../../core/a/x.ts';\nimport 'rubric-cms/plugins/two';\nimport '../two/index.ts';\n",
    'plugins/two/index.ts':
      "import 'rubric-cms/plugins/one';\ndefinePlugin({\n  requires: ['one'],\n});\n",
  };
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(dir, name)), { recursive: true });
    writeFileSync(join(dir, name), content);
  }
  cpSync(join(ROOT, 'biome.json'), join(dir, 'biome.json'));
  const biome = run(tool('biome'), ['lint', 'core', 'plugins'], dir).stderr;
  const script = run(process.execPath, ['scripts/check-imports.ts', dir]).stderr;
  rmSync(dir, { recursive: true });

  expect(biome).toContain('The kernel knows no plugin.');
  expect(biome).toContain('Plugins use the public API');
  expect(script).toContain(
    'plugins/one/index.ts: rubric-cms/plugins/two is not a plugin that it requires.',
  );
  expect(script).toContain('plugins/one/index.ts: ../two/index.ts is outside the plugin.');
  expect(script).toMatch(/Folders import each other: .*core\/b/);
  expect(script).not.toContain('plugins/two/index.ts:');
});
