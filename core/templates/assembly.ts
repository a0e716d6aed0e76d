import type { CallbackRegistry } from '../callbacks/callback-registry.ts';
import { currentTrace, debugMode } from '../context/trace.ts';
import { suggestion } from '../text/nearest.ts';
import { listMarkers } from './markers.ts';
import {
  TEMPLATE_EXTENSION,
  type TemplateFile,
  type TemplateFiles,
  type TemplateSearch,
} from './template-files.ts';
import { type SourceWatcher, TemplateSource } from './template-source.ts';

const LAYOUT = /^<MT_LAYOUT name="([^"]+)">\r?\n?/;
const INCLUDE = /<MT_INCLUDE name="([^"]+)">/;
const CONTENT = '<MT_CONTENT>';

/** A file's source without the tags that join it to other files, and with its lines in place. */
export function withoutAssemblyTags(text: string): string {
  return text.replace(/<MT_(?:LAYOUT|INCLUDE) name="[^"]+">/g, '');
}

export interface AssemblyOptions {
  files: TemplateFiles;
  callbacks: CallbackRegistry;
  search: TemplateSearch;
  watcher: SourceWatcher;
  /** Whether handlers that name no template hear this one. */
  wildcards: boolean;
}

/**
 * Joins a page, its layout and its includes into one source. Each part fires `template_source`
 * under its own name; the page fires last, so its handlers and the wildcards see every marker once.
 */
export class Assembly {
  readonly files: TemplateFile[] = [];
  readonly #options: AssemblyOptions;

  constructor(options: AssemblyOptions) {
    this.#options = options;
  }

  async build(name: string, outer: string[] = []): Promise<string> {
    if (outer.includes(name)) {
      throw new Error(`Templates include each other: ${[...outer, name].join(' → ')}`);
    }
    const { callbacks, watcher, wildcards } = this.#options;
    const joined = await this.#join(this.#read(name), [...outer, name]);
    const template = new TemplateSource(name, joined, watcher);
    const point = `template_source.${name}` as 'template_source';
    await callbacks.run(point, { template }, { exact: outer.length > 0 || !wildcards });
    // A plugin adds a template of its own to a marker with an include.
    return template.text === joined ? joined : this.#include(template.text, [...outer, name]);
  }

  async #join(text: string, chain: string[]): Promise<string> {
    const [tag = '', layoutName] = LAYOUT.exec(text) ?? [];
    const content = await this.#include(text.slice(tag.length), chain);
    if (!layoutName) return content;
    const layout = await this.build(layoutName, chain);
    return layout.replace(CONTENT, () => content);
  }

  async #include(text: string, chain: string[]): Promise<string> {
    let joined = '';
    for (const [index, piece] of text.split(INCLUDE).entries()) {
      const isName = index % 2 === 1;
      joined += isName ? await this.build(piece, chain) : piece;
    }
    return joined;
  }

  #read(name: string): string {
    const { files, search } = this.#options;
    const found = files.read(name + TEMPLATE_EXTENSION, search);
    if (!found) {
      throw new Error(`There is no template "${name}".${suggestion(name, files.names(search))}`);
    }
    this.files.push(found);
    if (debugMode.get() !== 0) {
      currentTrace
        .get()
        .templates.push({ name, file: found.file, markers: listMarkers(found.text) });
    }
    return found.text;
  }
}
