// Node strips no types under node_modules, so the package ships dist/: the checkout, compiled.
import { spawnSync } from 'node:child_process';
import { appendFileSync, cpSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { sep } from 'node:path';

rmSync('dist', { recursive: true, force: true });
const { status } = spawnSync('tsc --noCheck', { shell: true, stdio: 'inherit' });
if (status !== 0) process.exit(status ?? 1);

for (const folder of ['core', 'plugins', 'tmpl', 'alt_tmpl', 'l10n']) {
  cpSync(folder, `dist/${folder}`, { recursive: true, filter: (file) => !file.endsWith('.ts') });
}

// A declaration file keeps only the imports that its types name. The modules that add callbacks and
// templates with `declare module` would be out of a plugin's reach, so each index imports its own.
const plugins = readdirSync('dist/plugins').map((name) => `dist/plugins/${name}`);
for (const folder of ['dist/core', ...plugins]) {
  for (const file of readdirSync(folder, { recursive: true }).sort()) {
    if (!file.endsWith('.d.ts')) continue;
    if (!/^declare module /m.test(readFileSync(`${folder}/${file}`, 'utf8'))) continue;
    const specifier = file.replaceAll(sep, '/').replace(/d\.ts$/, 'js');
    appendFileSync(`${folder}/index.d.ts`, `import './${specifier}';\n`);
  }
}
