import { dirname, join, resolve } from 'node:path';
import {
  type Command,
  type CommandContext,
  failed,
  failure,
  keyPrefix,
  orThrow,
  phrase,
  type Result,
  translate,
} from 'rubric-cms';
import { parseAddress } from '../databases/addresses.ts';
import { screensPath } from '../pages/screens.ts';
import { type Table, tableId } from '../schema/tables.ts';
import { bouquetSettings } from '../searching/settings.ts';
import { Generator, type Order, type Report } from './generator.ts';

const OUTCOMES = {
  written: phrase('Wrote [_1]'),
  unchanged: phrase('Unchanged: [_1]'),
  removed: phrase('Removed [_1]'),
  kept: phrase('Kept [_1], which has been edited. --remove discards the edits.'),
};

/** Folders in options are relative to the current one, and those in settings to the site's. */
function readOrder({ site, args, options, resolvePath }: CommandContext): Result<Order> {
  const { module, exclude, outputDir, tmplPath } = options as Record<string, string | undefined>;
  if (module === undefined) return failure('This command needs [_1].', '--module');
  const address = parseAddress(args[0] ?? '', resolvePath('.'));
  if (failed(address)) return address;

  const defaults = site.settings.of(bouquetSettings);
  const defaultTmplPath = defaults.tmpl_path && resolve(site.dir, defaults.tmpl_path);
  return {
    address,
    // Local::Wines becomes local-wines.
    id: module.toLowerCase().replace(/::|_/g, '-'),
    exclude: exclude ?? defaults.exclude,
    outputDir: outputDir ? resolvePath(outputDir) : resolve(site.dir, defaults.output_dir),
    tmplPath: tmplPath ? resolvePath(tmplPath) : defaultTmplPath,
    remove: options.remove === true || defaults.remove,
  };
}

function secretsOf(table: Table): string[] {
  if (table.secret) return [tableId(table)];
  const columns = table.columns.filter((column) => column.secret);
  return columns.map((column) => `${tableId(table)}.${column.name}`);
}

function reportProgress({ site, options, warn }: CommandContext, report: Report): void {
  const isVerbose = options.verbose === true || site.settings.of(bouquetSettings).verbose;
  if (isVerbose) {
    for (const table of report.tables) warn(translate('Table: [_1]', tableId(table)));
    for (const name of report.excluded) warn(translate('Excluded: [_1]', name));
  }
  for (const { name, reason } of report.unreadable) {
    warn(translate('Cannot read [_1]: [_2]', name, reason));
  }
  for (const [name, outcome] of report.files) {
    if (isVerbose || outcome === 'kept') warn(translate(OUTCOMES[outcome], name));
  }
}

function reportResult({ site, print }: CommandContext, { id, address }: Order, report: Report) {
  const { dir, tables } = report;
  print(translate('The plugin for [quant,_1,table,tables] is in [_2].', tables.length, dir));
  const secrets = tables.flatMap(secretsOf);
  if (secrets.length > 0) print(translate('Withheld as secret: [_1]', secrets.join(', ')));
  if (address.kind === 'postgres' && address.password) {
    const key = `${keyPrefix(id)}password`;
    const advice = phrase('It holds no password. Set that in the plugin’s settings, or as [_1].');
    print(translate(advice, `RUBRIC_${key.toUpperCase()}`));
  }
  const pluginsDir = join(site.dir, 'plugins');
  if (dirname(dir) !== pluginsDir) print(translate('To use it, move it to [_1].', pluginsDir));
  print(translate('Once the site is restarted, its page is [_1].', screensPath(id)));
}

async function generate(context: CommandContext): Promise<void> {
  const order = orThrow(readOrder(context));
  const report = orThrow(await context.site.instanceOf(Generator).generate(order));
  reportProgress(context, report);
  reportResult(context, order, report);
}

export const bouquetCommand: Command = {
  usage: 'bouquet <database>',
  description: phrase('write a plugin that searches an SQLite file or a PostgreSQL URL'),
  options: {
    '--module <name>': phrase('the name of the plugin'),
    '--exclude <regex>': phrase('the tables to leave out; the default is the system tables'),
    '--output-dir <dir>': phrase('the folder that gets the plugin; the default is plugins/'),
    '--tmpl-path <dir>': phrase('a folder of your own templates to generate from'),
    '--remove': phrase('replace the files of an earlier run, even those that were edited'),
    '--verbose': phrase('name every table and file'),
  },
  run: generate,
};
