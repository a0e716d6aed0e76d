import { failed, type Plugin, type Result, type Rubric, type User } from 'rubric-cms';
import { type Address, parseAddress, siteAddress } from '../databases/addresses.ts';
import type { Sql } from '../databases/connection.ts';
import { DatabaseReader } from '../databases/reader.ts';
import { localTables, type Table, tableId } from '../schema/tables.ts';
import { PrivateRows } from '../secrecy/private-rows.ts';
import { markSecrets, withoutSecrets } from '../secrecy/secrets.ts';
import { applyRule, currentRules } from '../secrecy/table-rules.ts';
import { bouquetSettings, type DatabaseSettings, isExcluded } from './settings.ts';

/** A table without its secrets. */
export interface OpenTable extends Table {
  /** The rows that the viewer may see, unless that is all of them. */
  visibleRows?: Sql;
}

/** A database, as one viewer may search it. */
export interface Catalogue {
  address: Address;
  tables: OpenTable[];
}

/** The schema is read each time, so a plugin's new tables appear at once. */
export async function siteCatalogue(site: Rubric, viewer: User): Promise<Result<Catalogue>> {
  const { time_limit, exclude } = site.settings.of(bouquetSettings);
  const address = siteAddress(site);
  if (failed(address)) return address;
  const reader = site.instanceOf(DatabaseReader);
  const schema = await reader.read(address, time_limit, (connection) => connection.schema());
  if (failed(schema)) return schema;

  const rules = await currentRules(site);
  const ruled = localTables(schema).map((table) => applyRule(table, rules.get(table.name)));
  const all = markSecrets(ruled);
  const privateRows = new PrivateRows(all, rules, viewer);
  const tables = all
    .filter((table) => !isExcluded(tableId(table), exclude) && !privateRows.isClosed(table))
    .map((table) => ({ ...table, visibleRows: privateRows.conditionOn(table) }));
  return { address, tables: withoutSecrets(tables) };
}

export function pluginCatalogue(
  { site, settings }: Plugin<DatabaseSettings>,
  tables: Table[],
): Result<Catalogue> {
  const address = parseAddress(settings.database, site.dir);
  if (failed(address)) return address;
  if (address.kind === 'postgres' && settings.password) address.password = settings.password;
  return { address, tables: withoutSecrets(tables) };
}
