// Node strips no types under node_modules, so the package ships dist/: the checkout, compiled.
import { spawnSync } from 'node:child_process';
import { cpSync, rmSync } from 'node:fs';

rmSync('dist', { recursive: true, force: true });
const { status } = spawnSync('tsc --noCheck', { shell: true, stdio: 'inherit' });
if (status !== 0) process.exit(status ?? 1);

for (const folder of ['core', 'plugins', 'tmpl', 'alt_tmpl', 'l10n']) {
  cpSync(folder, `dist/${folder}`, { recursive: true, filter: (file) => !file.endsWith('.ts') });
}
