import { renameSync, writeFileSync } from 'node:fs';
import { sql } from 'kysely';
import { readConfigFile } from '../config/config-file.ts';
import { failed, failure, orThrow, type Result } from '../errors/failure.ts';
import { PluginLoader } from '../plugins/plugin-loader.ts';
import { KERNEL } from '../registries/registry.ts';
import { kernelMigrations } from '../site/migrations.ts';
import type { Rubric } from '../site/rubric.ts';
import { Database } from '../storage/database.ts';
import {
  createVersionTable,
  type Migration,
  migrate,
  schemaVersions,
} from '../storage/migrations.ts';
import { describeLocation, isPostgresUrl, openEngine } from '../storage/open-engine.ts';
import { copyTable, tablesInOrder } from './table-copy.ts';

/** The number of rows, by table. */
export type CopiedTables = Record<string, number>;

/**
 * Copies an SQLite site into an empty PostgreSQL database, verifies every table, and points the
 * configuration at it. After any failure the target is empty again. The SQLite file is left as it is.
 */
export async function moveToPostgres(site: Rubric, url: string): Promise<Result<CopiedTables>> {
  if (!isPostgresUrl(url)) return failure('It must be an address that starts with postgres://.');
  if (site.config.database_url)
    return failure('The site is on PostgreSQL already. Use a backup to move it.');
  const schemas = await schemasOf(site);
  if (failed(schemas)) return schemas;

  const target = await Database.open(await openEngine(url), []);
  try {
    if ((await tablesInOrder(target)).length > 0)
      return failure('The database [_1] is not empty.', describeLocation(url));
    // The source's transaction keeps all other writers out, so the copy is of one moment.
    const copied = await site.db.transaction(() =>
      target.transaction(() => fill(site.db, target, schemas)),
    );
    if (!failed(copied)) writeDatabaseUrl(site.configFile, url);
    return copied;
  } finally {
    await target.close();
  }
}

/** Only a plugin that is on can make its tables in the new database. */
async function schemasOf(site: Rubric): Promise<Result<Map<string, Migration[]>>> {
  const loader = site.instanceOf(PluginLoader);
  const schemas = new Map([[KERNEL, kernelMigrations]]);
  for (const { id } of loader.loaded)
    schemas.set(id, loader.find(id)?.definition?.migrations ?? []);
  const absent = [...(await schemaVersions(site.db)).keys()].find((owner) => !schemas.has(owner));
  return absent
    ? failure('The plugin “[_1]” has data, but is not on. Turn it on first.', absent)
    : schemas;
}

async function fill(
  source: Database,
  target: Database,
  schemas: Map<string, Migration[]>,
): Promise<Result<CopiedTables>> {
  await createVersionTable(target);
  for (const [owner, steps] of schemas) await migrate(target, owner, steps);
  const tables = await tablesInOrder(target);
  await target.rows(sql`truncate ${sql.join(tables.map(({ name }) => sql.table(name)))}`);

  const copied: CopiedTables = {};
  for (const table of tables) {
    const count = await copyTable(source, target, table);
    if (count === undefined)
      return failure('The copy of the table [_1] differs from the original.', table.name);
    copied[table.name] = count;
  }
  await target.rows(sql`analyze`);
  return copied;
}

function writeDatabaseUrl(configFile: string, url: string): void {
  const config = { ...Object.fromEntries(orThrow(readConfigFile(configFile))), database_url: url };
  // The address may hold a password.
  writeFileSync(`${configFile}.new`, `${JSON.stringify(config, null, 2)}\n`, {
    mode: 0o600,
    flush: true,
  });
  renameSync(`${configFile}.new`, configFile);
}
