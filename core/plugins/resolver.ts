import { realpathSync } from 'node:fs';
import { registerHooks } from 'node:module';
import { extname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { ResolutionMemo } from '../loading/resolution-memo.ts';
import { product } from '../site/product.ts';

const reloadableFolders = new Set<string>();
let memo = new ResolutionMemo();
let generation = 0;
let isRegistered = false;

/** The file of this installation that a `rubric-cms` import stands for. */
function publicModule(specifier: string): string | undefined {
  const [name, ...subpath] = specifier.split('/');
  if (name !== product.packageName) return undefined;
  const index = `index${extname(import.meta.filename)}`;
  if (subpath.length === 0 || subpath[0] === 'testing')
    return join(product.dir, 'core', ...subpath, index);
  return subpath[0] === 'plugins' && subpath.length === 2
    ? join(product.dir, ...subpath, index)
    : undefined;
}

/**
 * Makes `rubric-cms` mean the running installation in every module. A site's plugins then need no
 * `node_modules`, and no plugin can get a second copy of the kernel's singletons.
 */
export function registerResolver(): void {
  // Jest has a module system of its own, which is given the same mapping in its configuration.
  if (isRegistered || (process.env.JEST_WORKER_ID && 'jest' in import.meta)) return;
  isRegistered = true;
  registerHooks({
    resolve(specifier, context, nextResolve) {
      const file = publicModule(specifier);
      const wanted = file ? pathToFileURL(file).href : specifier;
      const resolved = memo.resolve(wanted, context, nextResolve);
      const folder = [...reloadableFolders].find((each) => resolved.url.startsWith(each));
      if (!folder || resolved.url.slice(folder.length).includes('node_modules/')) return resolved;
      return {
        ...resolved,
        url: generation === 0 ? resolved.url : `${resolved.url}?generation=${generation}`,
        // Whatever a package.json above the site says, a plugin's TypeScript is an ES module.
        format: resolved.url.endsWith('.ts') ? 'module-typescript' : resolved.format,
      };
    },
  });
}

export function markReloadable(folder: string): void {
  reloadableFolders.add(`${pathToFileURL(realpathSync(folder)).href}/`);
}

/** Node never forgets a module, so from now on plugins' modules are imported under new URLs. */
export function forgetPluginModules(): void {
  generation += 1;
  memo = new ResolutionMemo();
}
