import Handlebars from 'handlebars';
import { LRUCache } from 'lru-cache';
import { KERNEL, Registry, type Undo } from '../registries/registry.ts';
import { generateTemplate } from './code-generator.ts';
import { standardHelpers, type TemplateHelper } from './helpers.ts';
import { resolveTags } from './tags.ts';

/** In `html`, values are escaped. In `text`, for mail, they are not. */
export type TemplateFormat = 'html' | 'text';

export type CompiledTemplate = (params: object) => string;

/** Compiles template source, and caches the result by that source. */
export class TemplateCompiler {
  readonly #handlebars = Handlebars.create();
  readonly #helpers = new Registry<TemplateHelper>('template helper');
  readonly #compiled = {
    html: new LRUCache<string, CompiledTemplate>({ max: 500 }),
    text: new LRUCache<string, CompiledTemplate>({ max: 500 }),
  };

  constructor() {
    for (const [name, helper] of Object.entries(standardHelpers)) this.addHelper(name, helper);
  }

  addHelper(name: string, helper: TemplateHelper, owner = KERNEL): Undo {
    if (Object.hasOwn(Handlebars.helpers, name))
      throw new TypeError(`The template helper "${name}" is one of Handlebars' own.`);
    const undo = this.#helpers.add(name, helper, owner);
    this.#handlebars.registerHelper(name, notingLine(helper));
    return () => {
      undo();
      this.#handlebars.unregisterHelper(name);
      for (const cache of Object.values(this.#compiled)) cache.clear();
    };
  }

  /** Throws if the source is malformed or calls a helper that does not exist. */
  compile(source: string, format: TemplateFormat): CompiledTemplate {
    let template = this.#compiled[format].get(source);
    if (!template) {
      template = generateTemplate(this.#handlebars, resolveTags(source), this.#options(format));
      this.#compiled[format].set(source, template);
    }
    return template;
  }

  #options(format: TemplateFormat): CompileOptions {
    return {
      noEscape: format === 'text',
      knownHelpers: Object.fromEntries(this.#helpers.keys().map((name) => [name, true])),
      knownHelpersOnly: true,
    };
  }
}

/** Gives what a helper throws the line of its call, as Handlebars does for its own errors. */
function notingLine(helper: TemplateHelper): Handlebars.HelperDelegate {
  return function (this: unknown, ...args: unknown[]) {
    try {
      return helper.apply(this, args as never[]);
    } catch (error) {
      Object(error).lineNumber ??= Object(args.at(-1)).loc?.start.line;
      throw error;
    }
  };
}
