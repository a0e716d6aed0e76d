import { CONFIG_FILE_NAME } from '../config/config-file.ts';
import { failure, orThrow } from '../errors/failure.ts';
import { phrase } from '../l10n/phrases.ts';
import { translate } from '../l10n/translate.ts';
import { backUp } from '../operations/backup.ts';
import { runHealthChecks } from '../operations/health-checks.ts';
import { moveToPostgres } from '../operations/move-to-postgres.ts';
import { restore } from '../operations/restore.ts';
import type { Command, CommandContext } from '../plugins/commands.ts';
import type { OpenOptions } from '../server/open-site.ts';
import type { SitelessCommand, SitelessContext } from './site-commands.ts';
import { alignColumns } from './terminal.ts';

async function runBackup({ site, args, print, resolvePath }: CommandContext) {
  const file = resolvePath(args[0] ?? '');
  orThrow(await backUp(site, file));
  print(translate('A backup was written to [_1].', file));
}

/** It works on the current folder, never on a site above it. */
async function runRestore(
  { args, options, print, resolvePath }: SitelessContext,
  site: OpenOptions,
) {
  const configFile = resolvePath(site.config ?? CONFIG_FILE_NAME);
  const databaseUrl = site.environment?.RUBRIC_DATABASE_URL;
  const force = options.force === true;
  const { replaced } = orThrow(
    await restore(resolvePath(args[0] ?? ''), { configFile, force, databaseUrl }),
  );
  print(translate('The site is restored.'));
  if (replaced) print(translate('What it replaced is in [_1].', replaced));
}

async function runCopy({ site, args, print }: CommandContext) {
  const copied = orThrow(await moveToPostgres(site, args[0] ?? ''));
  for (const line of alignColumns(
    Object.entries(copied).map(([table, rows]) => [table, String(rows)]),
  ))
    print(line);
  print(
    translate(
      'Every table is copied and verified, and database_url is set in [_1].',
      site.configFile,
    ),
  );
}

async function runDoctor({ site, options, print }: CommandContext) {
  const results = await runHealthChecks(site);
  if (options.json) {
    print(JSON.stringify(results));
  } else {
    for (const { label, findings } of results) {
      print(findings.length === 0 ? translate('[_1]: in order', label) : `${label}:`);
      for (const { level, message } of findings) {
        print(`  ${level === 'error' ? translate('Error') : translate('Warning')}: ${message}`);
      }
    }
  }
  const errors = results
    .flatMap(({ findings }) => findings)
    .filter(({ level }) => level === 'error');
  return errors.length === 0
    ? undefined
    : failure('[quant,_1,fault needs,faults need] mending.', errors.length);
}

export const restoreCommand: SitelessCommand = {
  usage: 'restore <file>',
  description: phrase('rebuild a site in the current folder from a backup'),
  options: { '--force': phrase('replace a site that is there') },
  run: runRestore,
};

export const operationCommands: Command[] = [
  {
    usage: 'backup <file>',
    description: phrase('write the whole site to one file'),
    run: runBackup,
  },
  { usage: 'db copy <url>', description: phrase('move the site to PostgreSQL'), run: runCopy },
  {
    usage: 'doctor',
    description: phrase('check the site, and say how to mend what is wrong'),
    options: { '--json': phrase('print JSON') },
    run: runDoctor,
  },
];
