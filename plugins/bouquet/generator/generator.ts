import { statSync } from 'node:fs';
import { isAbsolute, join, relative, sep } from 'node:path';
import { failed, isPluginId, keyPrefix, PluginLoader, type Result, Service } from 'rubric-cms';
import { type Address, isSiteAddress } from '../databases/addresses.ts';
import { DatabaseReader } from '../databases/reader.ts';
import { findTable, type Schema, type Table, tableId } from '../schema/tables.ts';
import { bouquetSettings, isExcluded, parsePattern } from '../searching/settings.ts';
import { markSecrets } from '../secrecy/secrets.ts';
import { applyRule, tableRules } from '../secrecy/table-rules.ts';
import { pluginFiles } from './plugin-files.ts';
import { type Outcome, writePlugin } from './plugin-folder.ts';

export interface Order {
  address: Address;
  /** The plugin's id. */
  id: string;
  exclude: string;
  outputDir: string;
  tmplPath?: string;
  /** Whether edited files are overwritten. */
  remove: boolean;
}

export interface Report extends Schema {
  dir: string;
  excluded: string[];
  files: Map<string, Outcome>;
}

const MAX_ID_LENGTH = 40;

/** Reads a database's schema and writes a plugin that searches it. */
export class Generator extends Service {
  async generate(order: Order): Promise<Result<Report>> {
    const { address, id, exclude, outputDir, tmplPath } = order;
    const isSound = this.#check(order);
    if (failed(isSound)) return isSound;
    const schema = await this.#readSchema(address);
    if (failed(schema)) return schema;

    const excluded = schema.tables.map(tableId).filter((name) => isExcluded(name, exclude));
    const tables = schema.tables.filter((table) => !excluded.includes(tableId(table)));
    if (tables.length === 0) return this.error('[_1] has no tables to search.', address.location);

    const dir = join(outputDir, id);
    const blueprint = { id, dir, database: this.#portable(address), tables, tmplPath };
    const files = writePlugin(dir, pluginFiles(blueprint), { discardEdits: order.remove });
    if (failed(files)) return this.fail(files);
    const unreadable = schema.unreadable.filter(({ name }) => !isExcluded(name, exclude));
    return { dir, tables, unreadable, excluded, files };
  }

  #check({ address, id, exclude, tmplPath }: Order): Result<true> {
    if (!isPluginId(id)) return this.error('An id has lower-case letters, digits and hyphens.');
    if (id.length > MAX_ID_LENGTH) {
      return this.error('A value may have at most [numf,_1] characters.', MAX_ID_LENGTH);
    }
    if (this.#isTaken(id)) return this.error('The name “[_1]” is taken. Choose another.', id);
    if (!parsePattern(exclude)) return this.error('“[_1]” is not a regular expression.', exclude);
    if (tmplPath && !statSync(tmplPath, { throwIfNoEntry: false })?.isDirectory()) {
      return this.error('There is no folder [_1].', tmplPath);
    }
    // A generated plugin would show other users' private entries.
    if (isSiteAddress(this.site, address)) {
      return this.error('This is the site’s own database. Search it at [_1].', '/bouquet');
    }
    return true;
  }

  /** By another plugin, or by settings whose keys would be the same as this one's. */
  #isTaken(id: string): boolean {
    const origin = this.site.instanceOf(PluginLoader).find(id)?.origin ?? 'site';
    const owners = ['database', 'password'].map(
      (name) => this.site.settings.find(keyPrefix(id) + name)?.owner ?? id,
    );
    return origin !== 'site' || owners.some((owner) => owner !== id);
  }

  async #readSchema(address: Address): Promise<Result<Schema>> {
    const { download_time_limit } = this.site.settings.of(bouquetSettings);
    const schema = await this.site
      .instanceOf(DatabaseReader)
      .read(address, download_time_limit, (connection) => connection.schema());
    if (failed(schema)) return this.fail(schema);
    return { ...schema, tables: markSecrets(this.#withRubricRules(schema.tables)) };
  }

  /** Another Rubric site, or a backup of this one, has the same secrets as this one. */
  #withRubricRules(tables: Table[]): Table[] {
    const isRubric = ['schema_versions', 'activity_log'].every((name) => findTable(tables, name));
    const rules = this.site.registry(tableRules);
    return isRubric ? tables.map((table) => applyRule(table, rules.get(tableId(table)))) : tables;
  }

  /** A file within the site is named from the site's folder, so that the site can move. */
  #portable({ kind, location }: Address): string {
    if (kind !== 'sqlite') return location;
    const path = relative(this.site.dir, location);
    return path.split(sep)[0] === '..' || isAbsolute(path)
      ? location
      : `./${path.replaceAll(sep, '/')}`;
  }
}
