// Jest has its own module system, so the imports run in Node, with the memo and without it.

import { execFileSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';

const RESOLVER = new URL('../../../core/plugins/register-resolver.ts', import.meta.url).href;
const ESM = 'export default import.meta.url;';
const CJS = 'module.exports = __filename;';

const FILES = {
  'package.json': '{"type": "module"}',
  'a.js': ESM,
  'b.js': ESM,
  'old/package.json': '{"type": "commonjs"}',
  'old/c.js': CJS,
  'old/d.js': CJS,
  'old/e.mjs': ESM,
  'folder.js/index.js': ESM,
  'node_modules/shared/index.js': CJS,
  'nested/node_modules/shared/index.js': CJS,
  'nested/user.js': "export { default } from 'shared';",
};
const LINKS = { 'link.js': 'old/c.js', linked: 'old' };
const IMPORTS = [
  ...['./a.js', './b.js', './b.js?again', './missing.js', './folder.js', './link.js'],
  ...['./old/c.js', './old/d.js', './old/e.mjs', './linked/c.js', './linked/d.js'],
  ...['shared', './nested/user.js', 'missing'],
];
const MAIN = `for (const name of ${JSON.stringify(IMPORTS)})
  console.log(await import(name).then((module) => module.default, (error) => error.code));`;

test('every import leads where Node would lead it', () => {
  const cwd = mkdtempSync(join(tmpdir(), 'rubric-imports-'));
  try {
    for (const [name, text] of Object.entries({ ...FILES, 'main.js': MAIN })) {
      mkdirSync(dirname(join(cwd, name)), { recursive: true });
      writeFileSync(join(cwd, name), text);
    }
    for (const [name, target] of Object.entries(LINKS)) symlinkSync(target, join(cwd, name));
    const run = (...flags) =>
      execFileSync(process.execPath, [...flags, 'main.js'], { cwd, encoding: 'utf8' }).split('\n');
    const plain = run();
    expect(plain.filter((line) => line.startsWith('ERR_'))).toHaveLength(3);
    expect(run('--import', RESOLVER)).toEqual(plain);
  } finally {
    rmSync(cwd, { recursive: true });
  }
});
