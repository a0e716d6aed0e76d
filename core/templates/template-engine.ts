import type { Logger } from 'pino';
import type { CallbackRegistry } from '../callbacks/callback-registry.ts';
import { DebugMode, isDebugging } from '../context/trace.ts';
import { phrase } from '../l10n/phrases.ts';
import type { ActivityLog } from '../log/activity-log.ts';
import { Assembly, withoutAssemblyTags } from './assembly.ts';
import { type CompiledTemplate, TemplateCompiler, type TemplateFormat } from './compiler.ts';
import { placeInFile, placeInFiles } from './error-places.ts';
import { declareTemplateCallbacks, type TemplateParams } from './template-callbacks.ts';
import type { TemplateFiles, TemplateSearch } from './template-files.ts';
import type { SourceWatcher } from './template-source.ts';

const SLOW_TEMPLATE_MS = 250;

export interface BuildOptions extends TemplateSearch {
  format?: TemplateFormat;
  /** False for what is not a page of the site, since handlers that name no template expect one. */
  wildcards?: boolean;
}

/** A template that has been through `template_source` and can be rendered many times. */
export interface LoadedTemplate {
  readonly name: string;
  readonly source: string;
  render(params: TemplateParams): Promise<string>;
}

interface Dependencies {
  files: TemplateFiles;
  callbacks: CallbackRegistry;
  log: ActivityLog;
  logger: Logger;
}

/** Source callbacks, compile, parameter callbacks, render, output callbacks. */
export class TemplateEngine {
  readonly compiler = new TemplateCompiler();
  readonly files: TemplateFiles;
  readonly #callbacks: CallbackRegistry;
  readonly #log: ActivityLog;
  readonly #logger: Logger;

  constructor({ files, callbacks, log, logger }: Dependencies) {
    this.files = files;
    this.#callbacks = callbacks;
    this.#log = log;
    this.#logger = logger;
    declareTemplateCallbacks(callbacks);
  }

  async build(name: string, params: TemplateParams, options: BuildOptions = {}): Promise<string> {
    const start = performance.now();
    const output = await (await this.load(name, options)).render(params);
    const milliseconds = Math.round(performance.now() - start);
    if (milliseconds > SLOW_TEMPLATE_MS && isDebugging(DebugMode.slowTemplates)) {
      this.#logger.warn({ template: name, milliseconds }, 'A template was slow to build.');
    }
    return output;
  }

  /** Renders source that is in no file. No callbacks fire. */
  buildInMemory(source: string, params: TemplateParams, format: TemplateFormat = 'html'): string {
    return this.compiler.compile(source, format)(params);
  }

  /** Throws, naming the file and the line, if a template is missing or malformed. */
  async load(name: string, options: BuildOptions = {}): Promise<LoadedTemplate> {
    const format = options.format ?? 'html';
    const assembly = this.#startAssembly(options);
    let source: string;
    let compiled: CompiledTemplate;
    try {
      source = await assembly.build(name);
      compiled = this.compiler.compile(source, format);
    } catch {
      for (const { file, text } of assembly.files) this.#checkFile(file, text, options);
      // The files are sound, so a plugin's edit is not. Checking each edit finds and drops it.
      source = await this.#startAssembly(options, (text) => this.#check(text, options)).build(name);
      compiled = this.compiler.compile(source, format);
    }
    const placingErrors: CompiledTemplate = (params) => {
      try {
        return compiled(params);
      } catch (error) {
        throw placeInFiles(error, source, assembly.files);
      }
    };
    return { name, source, render: (params) => this.#render(name, placingErrors, params, options) };
  }

  async #render(
    name: string,
    compiled: CompiledTemplate,
    params: TemplateParams,
    { wildcards = true }: BuildOptions,
  ): Promise<string> {
    const hearing = { exact: !wildcards };
    await this.#callbacks.run(
      `template_param.${name}` as 'template_param',
      { name, params },
      hearing,
    );
    const page = { output: compiled(params) };
    const point = `template_output.${name}` as 'template_output';
    await this.#callbacks.run(point, { name, params, page }, hearing);
    return page.output;
  }

  #startAssembly(options: BuildOptions, check?: SourceWatcher['check']): Assembly {
    const onMissingMarker: SourceWatcher['onMissingMarker'] = ({
      plugin,
      marker,
      template,
      nearest,
    }) => {
      const message = nearest
        ? phrase(
            'The plugin “[_1]” uses the marker [_2], which the template “[_3]” lacks. Did you mean [_4]?',
          )
        : phrase('The plugin “[_1]” uses the marker [_2], which the template “[_3]” lacks.');
      const params = [plugin, marker, template, nearest ?? ''];
      void this.#log.addProblem({ level: 'warning', category: 'template', message, params });
    };
    return new Assembly({
      files: this.files,
      callbacks: this.#callbacks,
      search: options,
      watcher: { check, onMissingMarker },
      wildcards: options.wildcards ?? true,
    });
  }

  #check(text: string, options: BuildOptions): void {
    for (const [, name] of text.matchAll(/<MT_INCLUDE name="([^"]+)">/g)) {
      if (!this.files.read(`${name}.hbs`, options))
        throw new Error(`There is no template "${name}".`);
    }
    this.compiler.compile(withoutAssemblyTags(text), options.format ?? 'html');
  }

  #checkFile(file: string, text: string, options: BuildOptions): void {
    try {
      this.#check(text, options);
    } catch (error) {
      throw placeInFile(error, { file, text });
    }
  }
}
