import { existsSync } from 'node:fs';
import { chmod, mkdir, mkdtemp, readdir, readFile, rename, rm } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { CONFIG_FILE_NAME, readConfigFile } from '../config/config-file.ts';
import {
  type Failure,
  failed,
  failure,
  messageOf,
  orThrow,
  type Result,
} from '../errors/failure.ts';
import { product } from '../site/product.ts';
import { describeLocation, openEngine, SQLITE_FILE_NAME } from '../storage/open-engine.ts';
import { runPostgresProgram } from '../storage/postgres-programs.ts';
import {
  BACKUP_FORMAT,
  checksumsOf,
  DUMP_NAMES,
  MANIFEST_NAME,
  type Manifest,
  manifestSchema,
  SITE_FOLDER,
} from './backup-format.ts';

export interface RestoreOptions {
  /** Where the site's configuration file is to be. */
  configFile: string;
  /** Replace a site that is there. */
  force?: boolean;
  /** In place of the `database_url` of the backup's configuration. */
  databaseUrl?: string;
}

/** Checks a backup whole before it changes anything. Gives the folder in which replaced files are kept. */
export async function restore(
  file: string,
  options: RestoreOptions,
): Promise<Result<{ replaced?: string }>> {
  const dir = dirname(options.configFile);
  const isSite = existsSync(options.configFile) || existsSync(join(dir, 'data'));
  if (isSite && !options.force)
    return failure('[_1] holds a site. Add --force to replace it.', dir);

  await mkdir(dir, { recursive: true });
  const staging = await mkdtemp(join(dir, '.rubric-restore-'));
  try {
    const manifest = await unpack(file, staging);
    if (failed(manifest)) return manifest;
    await mkdir(join(staging, SITE_FOLDER, 'data'), { recursive: true });
    const refusal = await (manifest.database === 'SQLite'
      ? placeSqlite(staging)
      : loadPostgres(staging, options));
    return (
      refusal ?? { replaced: await moveIntoPlace(join(staging, SITE_FOLDER), options.configFile) }
    );
  } finally {
    await rm(staging, { recursive: true, force: true });
  }
}

async function unpack(file: string, staging: string): Promise<Result<Manifest>> {
  const { extract } = await import('tar');
  let manifest: Manifest;
  try {
    // A backup has only files and folders, and a link could lead out of the site.
    const filter = (_path: string, entry: object) =>
      'type' in entry && /^(File|Directory)$/.test(String(entry.type));
    await extract({ file, cwd: staging, strict: true, preserveOwner: false, filter });
    manifest = manifestSchema.parse(
      JSON.parse(await readFile(join(staging, MANIFEST_NAME), 'utf8')),
    );
  } catch (error) {
    return failure('[_1] is not a sound backup: [_2]', file, messageOf(error).split('\n')[0] ?? '');
  }
  if (manifest.format > BACKUP_FORMAT) {
    return failure(
      'The backup was made by Rubric [_1], and this is [_2]. Upgrade Rubric.',
      manifest.version,
      product.version,
    );
  }
  if (!isDeepStrictEqual(await checksumsOf(staging), { ...manifest.files })) {
    return failure('The files of [_1] are not those that were backed up.', file);
  }
  return manifest;
}

async function placeSqlite(staging: string): Promise<Failure | undefined> {
  const file = join(staging, SITE_FOLDER, 'data', SQLITE_FILE_NAME);
  await rename(join(staging, DUMP_NAMES.SQLite), file);
  const engine = await openEngine(file);
  const [damage] = await engine.check().finally(() => engine.close());
  return damage === undefined
    ? undefined
    : failure('The backup’s database is damaged: [_1]', damage);
}

async function loadPostgres(
  staging: string,
  { databaseUrl, force }: RestoreOptions,
): Promise<Failure | undefined> {
  const config = orThrow(readConfigFile(join(staging, SITE_FOLDER, CONFIG_FILE_NAME)));
  const url = databaseUrl ?? config.get('database_url');
  if (typeof url !== 'string')
    return failure('This backup is of PostgreSQL. Name the database in RUBRIC_DATABASE_URL.');

  const engine = await openEngine(url);
  const tables = engine.execute('select 1 from pg_tables where schemaname = current_schema()', []);
  const { rows } = await tables.finally(() => engine.close());
  if (rows.length > 0 && !force)
    return failure('[_1] holds a site. Add --force to replace it.', describeLocation(url));

  const flags = [
    '--single-transaction',
    '--no-owner',
    '--no-acl',
    '--no-comments',
    '--clean',
    '--if-exists',
  ];
  await runPostgresProgram('pg_restore', url, [...flags, join(staging, DUMP_NAMES.PostgreSQL)]);
  return undefined;
}

/** What is in the way is moved aside, never deleted. The configuration goes last, and makes it a site. */
async function moveIntoPlace(from: string, configFile: string): Promise<string | undefined> {
  const dir = dirname(configFile);
  const replaced = join(dir, `replaced-${Date.now()}`);
  async function move(name: string, target = join(dir, name)): Promise<void> {
    if (existsSync(target)) {
      await mkdir(dirname(join(replaced, name)), { recursive: true, mode: 0o700 });
      await rename(target, join(replaced, name));
    }
    await mkdir(dirname(target), { recursive: true });
    await rename(join(from, name), target);
  }

  await chmod(join(from, 'data'), 0o700);
  // Plugins go one by one, because in a checkout the bundled ones share their folder.
  const plugins = existsSync(join(from, 'plugins')) ? await readdir(join(from, 'plugins')) : [];
  const others = (await readdir(from)).filter(
    (name) => name !== 'plugins' && name !== CONFIG_FILE_NAME,
  );
  for (const name of [...others, ...plugins.map((id) => join('plugins', id))]) await move(name);
  await move(CONFIG_FILE_NAME, configFile);
  return existsSync(replaced) ? replaced : undefined;
}
