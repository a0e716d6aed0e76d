import { existsSync, readdirSync, readFileSync, realpathSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { product } from '../site/product.ts';
import type { Rubric } from '../site/rubric.ts';
import { findFile } from '../templates/template-files.ts';

export type PluginOrigin = 'bundled' | 'site' | 'package';

/** A plugin that was found. None of its code has run. */
export interface PluginSource {
  id: string;
  origin: PluginOrigin;
  dir: string;
  /** Undefined if its module is missing. */
  entryFile?: string;
}

type PackageExports = string | { [condition: string]: PackageExports };

interface PackageManifest {
  exports?: PackageExports;
  main?: string;
  rubric?: { id?: string };
}

const ENTRY_FILES = ['index.ts', 'index.js', 'index.mjs'];

/** Bundled plugins, then the packages that the configuration names, then the site's folders. */
export function discoverPlugins(site: Rubric): PluginSource[] {
  const bundled = product.bundledPlugins
    .map((id) => inFolder(join(product.dir, 'plugins'), id, 'bundled'))
    .filter(({ dir }) => existsSync(dir));
  const packages = site.config.plugins.map((name) => inPackage(site, name));

  // A checkout is also a site, and its one plugins/ folder holds both kinds.
  const folder = join(site.dir, 'plugins');
  const isBundled = ({ dir }: PluginSource) =>
    bundled.some((each) => realpathSync(each.dir) === realpathSync(dir));
  const own = (existsSync(folder) ? readdirSync(folder, { withFileTypes: true }) : [])
    .filter((entry) => !entry.isFile() && !/^[._]|^node_modules$/.test(entry.name))
    .map((entry) => inFolder(folder, entry.name, 'site'))
    .filter((source) => !existsSync(source.dir) || !isBundled(source))
    .sort((a, b) => a.id.localeCompare(b.id, 'en'));
  return [...bundled, ...packages, ...own];
}

function inFolder(parent: string, id: string, origin: PluginOrigin): PluginSource {
  const dir = join(parent, id);
  const entryFile = ENTRY_FILES.map((name) => findFile([dir], name)).find(Boolean);
  return { id, origin, dir, entryFile };
}

/** The id is the package's `rubric.id`, or else its name without the scope and `rubric-plugin-`. */
function inPackage(site: Rubric, name: string): PluginSource {
  const id = name.replace(/^@[^/]+\//, '').replace(/^rubric-plugin-/, '');
  const folders = [site.configFile, import.meta.filename].flatMap(
    (from) => createRequire(from).resolve.paths(name) ?? [],
  );
  const dir = folders.map((folder) => join(folder, name)).find(existsSync);
  if (!dir) return { id, origin: 'package', dir: join(site.dir, 'node_modules', name) };
  try {
    const manifest: PackageManifest = JSON.parse(readFileSync(join(dir, 'package.json'), 'utf8'));
    const entryFile = join(dir, mainExport(manifest.exports) ?? manifest.main ?? 'index.js');
    return { id: manifest.rubric?.id ?? id, origin: 'package', dir, entryFile };
  } catch {
    return { id, origin: 'package', dir };
  }
}

/** Node can resolve a package's `import` condition only from a module that lives beside it. */
function mainExport(exports: PackageExports | undefined): string | undefined {
  if (typeof exports !== 'object' || exports === null) return exports ?? undefined;
  return mainExport(exports['.'] ?? exports.node ?? exports.import ?? exports.default);
}
