import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join, relative, sep } from 'node:path';
import { failure, type Result } from '../errors/failure.ts';
import { product } from '../site/product.ts';
import type { Rubric } from '../site/rubric.ts';
import { StoredSettingEntity } from '../site/stored-settings.ts';
import { applications, MainApp } from '../web/app.ts';
import { isPluginId, switchKey } from './definition.ts';
import { PluginLoader } from './plugin-loader.ts';

const SCAFFOLD = join(import.meta.dirname, 'scaffold');

/** Writes a small, working plugin into the site, and gives its folder. */
export async function scaffoldPlugin(site: Rubric, id: string): Promise<Result<string>> {
  const dir = join(site.dir, 'plugins', id);
  if (!isPluginId(id)) return failure('An id has lower-case letters, digits and hyphens.');
  if (site.instanceOf(PluginLoader).find(id) || existsSync(dir)) {
    return failure('There is already a plugin “[_1]”.', id);
  }
  if (isPageTaken(site, id))
    return failure('The site already has a page “[_1]”. Choose another name.', id);

  const fill = fillerFor(id, dir);
  const names = readdirSync(SCAFFOLD, { recursive: true, encoding: 'utf8' });
  for (const name of names.filter((each) => each.endsWith('.in'))) {
    const file = join(dir, fill(name).slice(0, -'.in'.length));
    mkdirSync(dirname(file), { recursive: true });
    writeFileSync(file, fill(readFileSync(join(SCAFFOLD, name), 'utf8')));
  }
  // An earlier plugin of this name may have been left turned off.
  await site.db.em().nativeDelete(StoredSettingEntity, { key: switchKey(id) });
  return dir;
}

/** The `package.json` and `tsconfig.json` with which a plugin in `dir` loads and type-checks. */
export function pluginProjectFiles(id: string, dir: string): Map<string, string> {
  const fill = fillerFor(id, dir);
  const read = (name: string) => fill(readFileSync(join(SCAFFOLD, `${name}.in`), 'utf8'));
  return new Map(['package.json', 'tsconfig.json'].map((name) => [name, read(name)]));
}

/** Fills in the scaffold's placeholders for one plugin. */
function fillerFor(id: string, dir: string): (text: string) => string {
  const fromPlugin = (folder: string) => relative(dir, folder).replaceAll(sep, '/');
  const nodeTypes = createRequire(import.meta.url).resolve('@types/node/package.json');
  const values = {
    __ID__: id,
    __KEY__: id.replaceAll('-', '_'),
    __API__: product.apiVersion,
    __CORE__: fromPlugin(product.dir),
    __TYPES__: fromPlugin(join(nodeTypes, '../..')),
    __TS__: import.meta.filename.endsWith('.ts') ? '.ts' : '.d.ts',
  };
  return (text: string) =>
    text.replace(/__[A-Z]+__/g, (name) => values[name as keyof typeof values]);
}

function isPageTaken(site: Rubric, id: string): boolean {
  const modes = site.instanceOf(MainApp).modes.items();
  const paths = [
    ...site
      .registry(applications)
      .items()
      .map((app) => app.basePath),
    ...modes.flatMap((mode) => mode.paths ?? []),
  ];
  const hasMode = modes.some((mode) => mode.name === id.replaceAll('-', '_'));
  return hasMode || paths.some((path) => path.split(/[/{]/)[1] === id);
}
