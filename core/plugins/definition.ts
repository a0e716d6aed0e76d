import type { EntitySchema } from '@mikro-orm/sqlite';
import type { SettingsShape } from '../config/setting.ts';
import type { Migration } from '../storage/migrations.ts';
import type { Plugin } from './plugin.ts';

export interface PluginDefinition<Shape extends SettingsShape = SettingsShape> {
  /** Lower-case letters, digits and hyphens. It must be the name of the plugin's folder. */
  id: string;
  /** A phrase. The default is the id. */
  name?: string;
  /** A phrase. */
  description?: string;
  version?: string;
  author?: string;
  /** Where the plugin is documented: a web address, or a path within the site. */
  docs?: string;
  /** The range of plugin API versions that it works with, such as `^1.0`. */
  api?: string;
  /** Plugins that must load first. `rubric@^1` also asks for a version. */
  requires?: string[];
  /** Plugins that load first if they are on, and that this one can do without. */
  after?: string[];
  /** Each needs a default or must be optional. Their form is generated. */
  settings?: Shape;
  /** What the settings' keys start with in the configuration. The default is `the_id_`. */
  settingsPrefix?: string;
  /**
   * Says that its callbacks and helpers depend only on the address, the language and the database,
   * so that guests' pages which they shape may be cached. Otherwise they run for every request.
   */
  cacheable?: boolean;
  entities?: EntitySchema[];
  migrations?: Migration[];
  /** Adds what the plugin provides. If it throws, all of that is taken back. */
  setup(plugin: Plugin<Shape>): void | Promise<void>;
}

/** A plugin's module has this as its default export. It infers the types of the settings. */
export function definePlugin<Shape extends SettingsShape = Record<never, never>>(
  definition: PluginDefinition<Shape>,
): PluginDefinition<Shape> {
  return definition;
}

export function isPluginId(id: string): boolean {
  return /^[a-z][a-z0-9]*(-[a-z0-9]+)*$/.test(id) && id !== 'core';
}

export function keyPrefix(id: string): string {
  return `${id.replaceAll('-', '_')}_`;
}

/** The setting that turns a plugin on and off. */
export function switchKey(id: string): string {
  return `${keyPrefix(id)}enabled`;
}

export function parseRequirement(requirement: string): { id: string; range?: string } {
  const [id = '', range] = requirement.split('@');
  return { id, range };
}
