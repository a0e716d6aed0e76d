import { mkdirSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { type DestinationStream, type Logger, pino } from 'pino';
import { ApiTokenEntity } from '../accounts/api-tokens.ts';
import { CodeEntity } from '../accounts/codes.ts';
import { PasswordEntity } from '../accounts/passwords.ts';
import { SessionEntity } from '../accounts/sessions.ts';
import { UserEntity } from '../accounts/user.ts';
import { JobEntity } from '../background/jobs.ts';
import { TaskRunEntity } from '../background/tasks.ts';
import { CONFIG_FILE_NAME, findConfig, readConfigFile } from '../config/config-file.ts';
import { type Config, kernelSettings } from '../config/kernel-settings.ts';
import { Settings } from '../config/settings.ts';
import { FailureError, failure, messageOf, orThrow } from '../errors/failure.ts';
import { LogRecordEntity } from '../log/activity-log.ts';
import { KERNEL } from '../registries/registry.ts';
import { Database } from '../storage/database.ts';
import { prepareForMigrations } from '../storage/migrations.ts';
import { describeLocation, openEngine, SQLITE_FILE_NAME } from '../storage/open-engine.ts';
import { Secrets } from '../storage/secrets.ts';
import { kernelMigrations } from './migrations.ts';
import { StoredSettingEntity } from './stored-settings.ts';
import { upgradeSchema } from './upgrades.ts';

export interface SiteOptions {
  /** The configuration file. The default is the nearest one from `directory` upward. */
  config?: string;
  /** The default is the current folder. */
  directory?: string;
  /** Settings that win over every other source. */
  settings?: Record<string, unknown>;
  /** The default is `process.env`. */
  environment?: Record<string, string | undefined>;
  /** Load the bundled plugins only. */
  safeMode?: boolean;
  /** Where the server's log goes. The default is standard error. */
  logStream?: DestinationStream;
}

/** What must exist before any service can: the configuration, the data folder and the database. */
export interface Foundation {
  configFile: string;
  dataDir: string;
  settings: Settings;
  secrets: Secrets;
  logger: Logger;
  db: Database;
}

const kernelEntities = [
  UserEntity,
  PasswordEntity,
  CodeEntity,
  ApiTokenEntity,
  SessionEntity,
  StoredSettingEntity,
  LogRecordEntity,
  JobEntity,
  TaskRunEntity,
];

export async function layFoundation(options: SiteOptions): Promise<Foundation> {
  const configFile = locateConfig(options);
  const settings = new Settings({
    overrides: options.settings ?? {},
    environment: options.environment ?? process.env,
    file: orThrow(readConfigFile(configFile)),
  });
  settings.declare(kernelSettings);
  const config = settings.of(kernelSettings);
  const level = config.log_level;
  const logger = pino({ level, base: { pid: process.pid } }, options.logStream ?? process.stderr);

  const dataDir = join(dirname(configFile), 'data');
  mkdirSync(dataDir, { recursive: true, mode: 0o700 });
  const secrets = new Secrets(join(dataDir, 'secret.key'));
  const db = await openDatabase(config, dataDir);
  return { configFile, dataDir, settings, secrets, logger, db };
}

function locateConfig({ config, directory = process.cwd() }: SiteOptions): string {
  const file = config ? resolve(directory, config) : findConfig(directory);
  if (file) return file;
  throw new FailureError(
    failure(
      'There is no [_1] in [_2] or above it. Run “rubric init” to make a site.',
      CONFIG_FILE_NAME,
      directory,
    ),
  );
}

/** Opens the database with the kernel's tables, making or upgrading them as needed. */
async function openDatabase(config: Config, dataDir: string): Promise<Database> {
  const location = config.database_url ?? join(dataDir, SQLITE_FILE_NAME);
  let db: Database | undefined;
  try {
    db = await Database.open(await openEngine(location, config.database_timeout), kernelEntities);
    await prepareForMigrations(db);
    await upgradeSchema({ db, dataDir }, KERNEL, kernelMigrations);
    return db;
  } catch (error) {
    await db?.close();
    const cause = (error as Error).cause ?? error;
    throw new FailureError(
      failure('Cannot read [_1]: [_2]', describeLocation(location), messageOf(cause)),
    );
  }
}
