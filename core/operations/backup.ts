import { constants, existsSync } from 'node:fs';
import {
  copyFile,
  mkdir,
  mkdtemp,
  open,
  readdir,
  rename,
  rm,
  stat,
  writeFile,
} from 'node:fs/promises';
import { basename, dirname, join, relative, resolve } from 'node:path';
import { CONFIG_FILE_NAME } from '../config/config-file.ts';
import { isoTime, now } from '../context/clock.ts';
import { failed, failure, messageOf, type Result } from '../errors/failure.ts';
import { phrase } from '../l10n/phrases.ts';
import { PluginLoader } from '../plugins/plugin-loader.ts';
import { product } from '../site/product.ts';
import type { Rubric } from '../site/rubric.ts';
import { BACKUPS_FOLDER } from '../site/upgrades.ts';
import { SQLITE_FILE_NAME } from '../storage/open-engine.ts';
import {
  BACKUP_FORMAT,
  checksumsOf,
  DUMP_NAMES,
  MANIFEST_NAME,
  type Manifest,
  SITE_FOLDER,
} from './backup-format.ts';

const STAGING_PREFIX = '.rubric-backup-';
const SCHEDULED_NAME = /^rubric-\d{8}T\d{6}Z\.tar\.gz$/;

/** Writes the whole of a running site to one file, which appears only once it is complete. */
export async function backUp(site: Rubric, file: string): Promise<Result<true>> {
  let staging: string | undefined;
  try {
    staging = await mkdtemp(join(dirname(file), STAGING_PREFIX));
    const contents = join(staging, 'contents');
    await stage(site, contents, file);

    const archive = join(staging, basename(file));
    const { create } = await import('tar');
    await create(
      { file: archive, cwd: contents, gzip: { level: 3 }, portable: true, mode: 0o600 },
      await readdir(contents),
    );
    const written = await open(archive, 'r+');
    await written.sync().finally(() => written.close());
    await rename(archive, file);
  } catch (error) {
    return failure('Cannot write the backup [_1]: [_2]', file, messageOf(error));
  } finally {
    if (staging) await rm(staging, { recursive: true, force: true });
  }
  await site.log({
    category: 'backup',
    message: phrase('A backup was written to [_1].'),
    params: [file],
  });
  return true;
}

/** The database is copied first, so every file that it refers to exists by the time files are. */
async function stage(site: Rubric, contents: string, target: string): Promise<void> {
  const database = site.db.dialect.name as Manifest['database'];
  await mkdir(join(contents, SITE_FOLDER), { recursive: true });
  await site.db.engine.dump(join(contents, DUMP_NAMES[database]));

  const leftOut = [target, backupFolderOf(site), join(site.dataDir, BACKUPS_FOLDER)];
  const isWanted = (path: string) =>
    !leftOut.includes(path) &&
    !basename(path).startsWith(STAGING_PREFIX) &&
    !path.startsWith(join(site.dataDir, SQLITE_FILE_NAME));
  await copyFile(site.configFile, join(contents, SITE_FOLDER, CONFIG_FILE_NAME));
  for (const path of ownFiles(site))
    await copyTree(path, join(contents, SITE_FOLDER, relative(site.dir, path)), isWanted);

  const files = await checksumsOf(contents);
  const manifest: Manifest = {
    format: BACKUP_FORMAT,
    version: product.version,
    created: isoTime(now()),
    database,
    files,
  };
  await writeFile(join(contents, MANIFEST_NAME), JSON.stringify(manifest, null, 1));
}

/** What is the site's own, and lies within its folder. In a checkout, that is not the product. */
function ownFiles(site: Rubric): string[] {
  const { alt_template_path, template_path } = site.config;
  const plugins = site.instanceOf(PluginLoader).records.filter(({ origin }) => origin === 'site');
  const manifests = site.dir === product.dir ? [] : ['package.json', 'package-lock.json'];
  return [
    'data',
    'l10n',
    alt_template_path,
    template_path ?? [],
    manifests,
    plugins.map(({ dir }) => dir),
  ]
    .flat()
    .map((path) => resolve(site.dir, path))
    .filter((path) => existsSync(path) && /^(?!\.\.|$)/.test(relative(site.dir, path)));
}

/** Follows links, and passes over a file that the running site removes meanwhile. */
async function copyTree(
  from: string,
  to: string,
  isWanted: (path: string) => boolean,
): Promise<void> {
  if (!isWanted(from)) return;
  try {
    if ((await stat(from)).isDirectory()) {
      await mkdir(to, { recursive: true });
      for (const name of await readdir(from))
        await copyTree(join(from, name), join(to, name), isWanted);
    } else {
      await copyFile(from, to, constants.COPYFILE_FICLONE);
    }
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'ENOENT' || existsSync(from)) throw error;
  }
}

function backupFolderOf({ config, dir, dataDir }: Rubric): string {
  return config.backup_path ? resolve(dir, config.backup_path) : join(dataDir, BACKUPS_FOLDER);
}

/** Makes today's backup and, only if that worked, removes those beyond `backups_kept`. */
export async function backUpOnSchedule(site: Rubric): Promise<Result<number>> {
  const kept = site.config.backups_kept;
  if (kept === 0) return 0;
  const folder = backupFolderOf(site);
  await mkdir(folder, { recursive: true, mode: 0o700 });
  const made = await backUp(
    site,
    join(folder, `rubric-${isoTime(now()).replace(/[-:]/g, '')}.tar.gz`),
  );
  if (failed(made)) return made;

  const scheduled = (await readdir(folder)).filter((name) => SCHEDULED_NAME.test(name)).sort();
  for (const name of scheduled.slice(0, -kept)) await rm(join(folder, name));
  return 1;
}
