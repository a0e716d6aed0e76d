import { cpSync, existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { failure, type Result } from '../errors/failure.ts';
import { product } from '../site/product.ts';

const STARTING_CONFIG = { host: '127.0.0.1', port: 8080 };

/** Makes the folder of `configFile` a site. It overwrites nothing. */
export function initSite(configFile: string): Result<true> {
  const dir = dirname(configFile);
  if (existsSync(configFile))
    return failure('[_1] is already a site: it has [_2].', dir, basename(configFile));

  for (const folder of ['plugins', 'l10n']) mkdirSync(join(dir, folder), { recursive: true });
  cpSync(join(product.dir, 'alt_tmpl'), join(dir, 'alt_tmpl'), { recursive: true, force: false });
  if (!existsSync(join(dir, '.gitignore'))) writeFileSync(join(dir, '.gitignore'), '/data/\n');
  writeFileSync(configFile, `${JSON.stringify(STARTING_CONFIG, null, 2)}\n`, { flag: 'wx' });
  return true;
}
