// A start resolves thousands of imports, and Node consults the disk and a package.json for each.
// Nearly all repeat what it has already worked out.

import { lstatSync } from 'node:fs';
import type { ResolveFnOutput, ResolveHookContext } from 'node:module';

type Resolve = (specifier: string, context: ResolveHookContext) => ResolveFnOutput;

const MODULE_PATH = /^(\.\.?\/|file:\/\/)[^?#%]*\.(m?js|ts)$/;

/** Gives what Node would, for as long as no file is moved and no package.json changes. */
export class ResolutionMemo {
  readonly #results = new Map<string, ResolveFnOutput>();
  /** By folder and extension. A folder that is reached through a link is not among them. */
  readonly #formats = new Map<string, ResolveFnOutput['format']>();

  resolve(specifier: string, context: ResolveHookContext, askNode: Resolve): ResolveFnOutput {
    const { parentURL, conditions } = context;
    const isImportFromFile = parentURL?.startsWith('file:') && conditions.includes('import');
    if (!parentURL || !isImportFromFile) return askNode(specifier, context);

    const url = MODULE_PATH.test(specifier) ? new URL(specifier, parentURL).href : undefined;
    const key = url ?? `${folderOf(parentURL)} ${specifier}`;
    let result = this.#results.get(key);
    if (!result) {
      const found = (url && this.#likeItsSiblings(url)) || askNode(specifier, context);
      if (found.url === url) this.#formats.set(kindOf(url), found.format);
      result = { url: found.url, format: found.format, shortCircuit: true };
      this.#results.set(key, result);
    }
    return result;
  }

  #likeItsSiblings(url: string): ResolveFnOutput | undefined {
    const format = this.#formats.get(kindOf(url));
    const isPlainFile = format && lstatSync(new URL(url), { throwIfNoEntry: false })?.isFile();
    return isPlainFile ? { url, format } : undefined;
  }
}

function folderOf(url: string): string {
  return url.slice(0, url.lastIndexOf('/'));
}

function kindOf(url: string): string {
  return `${folderOf(url)}/*${url.slice(url.lastIndexOf('.'))}`;
}
