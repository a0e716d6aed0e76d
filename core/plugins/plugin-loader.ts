import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { z } from 'zod';
import type { SettingsShape } from '../config/setting.ts';
import { ConfigError } from '../config/settings.ts';
import { messageOf, type Result } from '../errors/failure.ts';
import { withTimeLimit } from '../errors/time-limit.ts';
import { type PhraseParam, phrase } from '../l10n/phrases.ts';
import { translate } from '../l10n/translate.ts';
import { lazyPackage } from '../loading/lazy-package.ts';
import { product } from '../site/product.ts';
import { Service } from '../site/service.ts';
import { upgradeSchema } from '../site/upgrades.ts';
import { StorageError } from '../storage/engine.ts';
import { NewerSchemaError } from '../storage/migrations.ts';
import { staticFolders } from '../web/static-files.ts';
import {
  isPluginId,
  keyPrefix,
  type PluginDefinition,
  parseRequirement,
  switchKey,
} from './definition.ts';
import { discoverPlugins, type PluginSource } from './discovery.ts';
import { Plugin } from './plugin.ts';
import { markReloadable, registerResolver } from './resolver.ts';

const semver = lazyPackage<typeof import('semver')>('semver', import.meta);

export const PLUGIN_STATES = {
  on: phrase('On'),
  off: phrase('Off'),
  failed: phrase('Failed'),
  skipped: phrase('Left out by safe mode'),
};

export type PluginState = keyof typeof PLUGIN_STATES;

export interface PluginRecord extends PluginSource {
  state: PluginState;
  /** Absent unless its module was imported, which that of a plugin that is off never is. */
  definition?: PluginDefinition;
  /** Why it failed: a phrase and its parameters. */
  problem?: [string, ...PhraseParam[]];
}

export interface LoadOptions {
  safeMode?: boolean;
  /** Plugins that the program brings itself, such as a test's. */
  plugins?: (PluginDefinition & { dir?: string })[];
}

class LoadProblem {
  readonly problem: [string, ...PhraseParam[]];

  constructor(...problem: [string, ...PhraseParam[]]) {
    this.problem = problem;
  }
}

const MIN_LOAD_SECONDS = 10;

/** Loads plugins in the order of their requirements. One that fails is turned off whole. */
export class PluginLoader extends Service {
  readonly records: PluginRecord[] = [];
  /** In the order in which they loaded. */
  readonly loaded: Plugin[] = [];
  readonly #wanted = new Set<PluginRecord>();
  readonly #switches = new Map<string, unknown>();

  find(id: string): PluginRecord | undefined {
    return this.records.find((record) => record.id === id);
  }

  async loadAll({ safeMode = false, plugins = [] }: LoadOptions): Promise<void> {
    registerResolver();
    for (const source of discoverPlugins(this.site))
      await this.#enrol({ ...source, state: 'off' }, safeMode);
    for (const definition of plugins) {
      const dir = definition.dir ?? join(this.site.dir, 'plugins', definition.id);
      await this.#enrol(
        { id: definition.id, origin: 'site', dir, state: 'off', definition },
        false,
      );
    }
    for (const record of this.records) await this.#load(record, []);
  }

  unloadAll(): void {
    for (const plugin of this.loaded.splice(0).reverse()) plugin.unload();
  }

  /** Whether a plugin was turned on or off since these were loaded. */
  get isOutdated(): boolean {
    return [...this.#switches].some(([key, value]) => this.site.settings.get(key) !== value);
  }

  /** Stores the choice. It takes effect when the site reloads, which a running server soon does. */
  async setEnabled(id: string, enabled: boolean): Promise<Result<true>> {
    if (!this.find(id)) return this.error('There is no plugin “[_1]”.', id).withStatus(404);
    return this.site.storedSettings.save({ [switchKey(id)]: enabled });
  }

  async #enrol(record: PluginRecord, safeMode: boolean): Promise<void> {
    const { settings } = this.site;
    const key = switchKey(record.id);
    const isDuplicate = this.find(record.id) !== undefined;
    this.records.push(record);
    if (isDuplicate)
      return this.#fail(record, new LoadProblem(phrase('Another plugin has the same id.')));
    if (!isPluginId(record.id)) {
      return this.#fail(
        record,
        new LoadProblem(phrase('An id has lower-case letters, digits and hyphens.')),
      );
    }

    settings.declare({ [key]: z.boolean().default(true) }, `${record.id} switch`);
    this.#switches.set(key, settings.get(key));
    if (safeMode && record.origin !== 'bundled') record.state = 'skipped';
    else if (settings.get(key)) this.#wanted.add(record);
  }

  async #load(record: PluginRecord, dependents: string[]): Promise<void> {
    if (!this.#wanted.delete(record)) return;
    let plugin: Plugin | undefined;
    try {
      record.definition ??= await this.#limited(importDefinition(record));
      const { definition } = record;
      await this.#loadRequirements(definition, [...dependents, record.id]);
      const { settings: shape = {}, cacheable = false } = definition;
      plugin = new Plugin({ site: this.site, id: record.id, dir: record.dir, shape, cacheable });
      await this.#install(plugin, definition, shape);
      record.state = 'on';
      this.loaded.push(plugin);
    } catch (error) {
      plugin?.unload();
      if (stopsTheStart(error, record)) throw error;
      await this.#fail(record, error);
    }
  }

  async #loadRequirements({ api, requires = [], after = [] }: PluginDefinition, chain: string[]) {
    if (api !== undefined && !semver().satisfies(product.apiVersion, api)) {
      const message = phrase('It needs plugin API [_1], and this is [_2].');
      throw new LoadProblem(message, api, product.apiVersion);
    }
    for (const record of this.records.filter(({ id }) => after.includes(id))) {
      await this.#load(record, chain);
    }
    for (const { id, range } of requires.map(parseRequirement)) {
      if (chain.includes(id)) {
        throw new LoadProblem(
          phrase('Plugins require each other: [_1]'),
          [...chain, id].join(' → '),
        );
      }
      const required = this.find(id);
      if (required) await this.#load(required, chain);
      if (required?.state !== 'on')
        throw new LoadProblem(phrase('It requires “[_1]”, which is not on.'), id);
      const version = required.definition?.version ?? '0.0.0';
      if (range && !semver().satisfies(version, range)) {
        throw new LoadProblem(
          phrase('It requires “[_1]” [_2], and this is [_3].'),
          id,
          range,
          version,
        );
      }
    }
  }

  async #install(plugin: Plugin, definition: PluginDefinition, shape: SettingsShape) {
    const { site, id, dir } = plugin;
    plugin.onUnload(site.settings.declare(shape, id, definition.settingsPrefix ?? keyPrefix(id)));
    plugin.onUnload(site.templates.files.addPluginFolder(id, join(dir, 'tmpl')));
    plugin.register(staticFolders, id, join(dir, 'static'));
    site.db.addEntities(definition.entities ?? []);
    await upgradeSchema(site, id, definition.migrations ?? []);
    await this.#limited(Promise.resolve(definition.setup(plugin)));
  }

  #limited<T>(work: Promise<T>): Promise<T> {
    return withTimeLimit(work, Math.max(this.site.config.callback_timeout, MIN_LOAD_SECONDS));
  }

  async #fail(record: PluginRecord, error: unknown): Promise<void> {
    const isOurs = error instanceof LoadProblem;
    record.state = 'failed';
    record.problem = isOurs ? error.problem : ['[_1]', messageOf(error)];
    await this.site.log({
      level: 'error',
      category: 'plugin',
      message: phrase('The plugin “[_1]” could not be loaded: [_2]'),
      params: [record.id, translate(...record.problem)],
      error: isOurs ? undefined : error,
    });
  }
}

/** These are not the plugin's faults, and the site would be a different one without it. */
function stopsTheStart(error: unknown, { origin }: PluginSource): boolean {
  if (error instanceof NewerSchemaError) return origin === 'bundled';
  return error instanceof ConfigError || error instanceof StorageError;
}

async function importDefinition({
  id,
  origin,
  dir,
  entryFile,
}: PluginSource): Promise<PluginDefinition> {
  if (!entryFile) {
    const isPackage = origin === 'package';
    throw new LoadProblem(
      isPackage
        ? phrase('The package is not installed at [_1].')
        : phrase('There is no index.ts in [_1].'),
      dir,
    );
  }
  if (origin !== 'package') markReloadable(dir);
  const definition = (await import(pathToFileURL(entryFile).href)).default;
  if (typeof definition?.setup !== 'function') {
    throw new LoadProblem(phrase('Its default export is not the result of definePlugin().'));
  }
  if (definition.id !== id) {
    throw new LoadProblem(
      phrase('It calls itself “[_1]”, but was found as “[_2]”.'),
      String(definition.id),
      id,
    );
  }
  return definition;
}
