import {
  type Database,
  ExtensionPoint,
  type Kysely,
  type Migration,
  type RawBuilder,
  type Rubric,
  type User,
} from 'rubric-cms';
import type { Table } from '../schema/tables.ts';

/** What administrators may see of one table of the site's own database. */
export interface TableRule {
  /** Withholds the whole table or, if false, shows one that would be withheld. */
  secret?: boolean;
  /** The same for columns, by name. */
  secretColumns?: Record<string, boolean>;
  /** Shows only the viewer's own rows, by the table's `user_id` or else by its `entry_id`. */
  ownerOnly?: boolean;
  /** The condition on the rows that a viewer may see, in place of the one that is inferred. */
  rows?(viewer: User): RawBuilder<unknown>;
}

/** By the name of the table. */
export const tableRules = new ExtensionPoint<TableRule>('table rule');

/** The kernel's secrets that no name gives away. */
export const kernelRules: Record<string, TableRule> = {
  codes: { secret: true },
  jobs: { secretColumns: { payload: true } },
  locks: { secretColumns: { holder: true } },
  rate_limits: { secretColumns: { counter: true } },
  settings: { secretColumns: { value: true } },
};

interface Tables {
  bouquet_ruled_tables: { name: string };
}

async function createRuledTables({ schema }: Kysely<unknown>): Promise<void> {
  await schema
    .createTable('bouquet_ruled_tables')
    .addColumn('name', 'text', (column) => column.primaryKey().notNull())
    .execute();
}

export const migrations: Migration[] = [createRuledTables];

async function ruledTables(db: Database): Promise<string[]> {
  const rows = await db.query<Tables>().selectFrom('bouquet_ruled_tables').select('name').execute();
  return rows.map((row) => row.name);
}

/** A plugin's tables outlast its rules when it is turned off, and must not then lie open. */
export async function rememberRuledTables(site: Rubric): Promise<void> {
  const known = await ruledTables(site.db);
  const names = site.registry(tableRules).keys();
  const added = names.filter((name) => !known.includes(name));
  if (added.length === 0) return;
  await site.db
    .query<Tables>()
    .insertInto('bouquet_ruled_tables')
    .values(added.map((name) => ({ name })))
    .onConflict((conflict) => conflict.doNothing())
    .execute();
}

/** A table whose rule has gone is withheld whole. */
export async function currentRules(site: Rubric): Promise<Map<string, TableRule>> {
  const rules = new Map<string, TableRule>();
  for (const name of await ruledTables(site.db)) rules.set(name, { secret: true });
  for (const { key, item } of site.registry(tableRules).entries()) rules.set(key, item);
  return rules;
}

export function applyRule(table: Table, rule: TableRule | undefined): Table {
  const verdicts = new Map(Object.entries(rule?.secretColumns ?? {}));
  const columns = table.columns.map((column) => ({ ...column, secret: verdicts.get(column.name) }));
  return { ...table, secret: rule?.secret, columns };
}
