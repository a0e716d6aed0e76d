import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join, relative, sep } from 'node:path';
import { LRUCache } from 'lru-cache';
import type { Undo } from '../registries/registry.ts';

export const TEMPLATE_EXTENSION = '.hbs';

/** What an application adds to the search for a template. */
export interface TemplateSearch {
  pluginTemplatePath?: string;
  templateDir?: string;
  /** Its own templates come before those of the kernel and of other plugins. */
  plugin?: string;
  /** Names in `folder` are first looked for in `by`. That is how a theme replaces part of another. */
  substitute?: { folder: string; by: string };
  /** Reads the files again, so that every process builds with the same ones. */
  fresh?: boolean;
}

export interface TemplateFile {
  file: string;
  text: string;
}

/** The first of the folders that has the file. A name never leads out of its folder. */
export function findFile(folders: readonly string[], name: string): string | undefined {
  const isUnsafe = name.split('/').some((part) => part === '' || /^\.|[\\\0]/.test(part));
  if (isUnsafe) return undefined;
  return folders.map((folder) => join(folder, name)).find(isFile);
}

function isFile(path: string): boolean {
  try {
    return statSync(path, { throwIfNoEntry: false })?.isFile() ?? false;
  } catch {
    return false;
  }
}

/** Finds and reads templates. A file that was found is read once. */
export class TemplateFiles {
  readonly altFolder: string;
  readonly #kernelFolders: string[];
  readonly #pluginFolders = new Map<string, string>();
  readonly #found = new LRUCache<string, TemplateFile>({ max: 2000 });

  constructor(kernelFolders: string[], altFolder: string) {
    this.#kernelFolders = kernelFolders;
    this.altFolder = altFolder;
  }

  addPluginFolder(plugin: string, folder: string): Undo {
    this.#pluginFolders.set(plugin, folder);
    return () => {
      this.#pluginFolders.delete(plugin);
      this.#found.clear();
    };
  }

  /** Movable Type's five steps. The last two look in the kernel's and every plugin's `tmpl/`. */
  paths({ pluginTemplatePath, templateDir, plugin }: TemplateSearch = {}): string[] {
    const own = this.#pluginFolders.get(plugin ?? '');
    const roots = [own ?? [], this.#kernelFolders, [...this.#pluginFolders.values()]].flat();
    const inTemplateDir = (folders: string[]) =>
      templateDir ? folders.map((folder) => join(folder, templateDir)) : [];
    const steps = [
      pluginTemplatePath ?? [],
      this.altFolder,
      inTemplateDir([this.altFolder]),
      inTemplateDir(roots),
      roots,
    ];
    return [...new Set(steps.flat())];
  }

  /** `fileName` has its extension, so this serves stylesheets too. */
  read(fileName: string, search: TemplateSearch = {}): TemplateFile | undefined {
    const { folder, by = '' } = search.substitute ?? {};
    const isSubstituted = folder !== undefined && fileName.startsWith(folder);
    const preferred = isSubstituted && this.#read(by + fileName.slice(folder.length), search);
    return preferred || this.#read(fileName, search);
  }

  #read(fileName: string, search: TemplateSearch): TemplateFile | undefined {
    const key = [fileName, search.pluginTemplatePath, search.templateDir, search.plugin].join('\0');
    let found = search.fresh ? undefined : this.#found.get(key);
    if (!found) {
      const file = findFile(this.paths(search), fileName);
      if (!file) return undefined;
      found = { file, text: new TextDecoder().decode(readFileSync(file)) };
      this.#found.set(key, found);
    }
    return found;
  }

  /** The name of every template that a search can find. */
  names(search: TemplateSearch = {}): string[] {
    return [...new Set(this.paths(search).flatMap(listTemplates))].sort();
  }

  /** The file of everything that `alt_tmpl/` can override, by its name there. */
  originals(): Map<string, string> {
    const roots = [...this.#kernelFolders, ...this.#pluginFolders.values()];
    const pairs = roots.flatMap((root) =>
      listFiles(root).map((name) => [name, join(root, name)] as const),
    );
    return new Map(pairs.reverse());
  }
}

export function listTemplates(folder: string): string[] {
  return listFiles(folder)
    .filter((name) => name.endsWith(TEMPLATE_EXTENSION))
    .map((name) => name.slice(0, -TEMPLATE_EXTENSION.length));
}

function listFiles(folder: string): string[] {
  if (!statSync(folder, { throwIfNoEntry: false })?.isDirectory()) return [];
  return readdirSync(folder, { recursive: true, withFileTypes: true })
    .filter((entry) => !entry.isDirectory())
    .map((entry) => relative(folder, join(entry.parentPath, entry.name)).replaceAll(sep, '/'));
}
