import { type Command, type CommandContext, failure, orThrow, phrase, translate } from 'rubric-cms';
import { Exporter } from './exporting/exporter.ts';
import { Importer } from './importing/importer.ts';
import { readDateOrder } from './reading/dates.ts';

function textOption({ options }: CommandContext, name: string): string | undefined {
  const value = options[name];
  return typeof value === 'string' ? value : undefined;
}

async function namedUser(context: CommandContext) {
  const name = textOption(context, 'user');
  return name === undefined ? undefined : orThrow(await context.site.users.named(name));
}

async function runImport(context: CommandContext) {
  const { site, args, options, print, warn, resolvePath } = context;
  const report = orThrow(
    await site.instanceOf(Importer).importFile(resolvePath(args[0] ?? ''), {
      user: await namedUser(context),
      blog: textOption(context, 'blog'),
      encoding: textOption(context, 'encoding'),
      dateOrder: orThrow(readDateOrder(textOption(context, 'dateOrder'))),
      dryRun: options.dryRun === true,
      isPublic: options.public === true,
    }),
  );
  if (options.json) return print(JSON.stringify(report));

  const { read, created, updated, unchanged, skipped, warnings } = report;
  for (const warning of warnings) warn(warning);
  const summary = phrase(
    'Read [numf,_1]: created [numf,_2], updated [numf,_3], unchanged [numf,_4], skipped [numf,_5].',
  );
  print(translate(summary, read, created, updated, unchanged, skipped));
  if (options.dryRun) print(translate('This was a dry run, so nothing was changed.'));
}

async function runExport(context: CommandContext) {
  const exporter = context.site.instanceOf(Exporter);
  const format = orThrow(exporter.formatNamed(textOption(context, 'format') ?? 'json'));
  const user = await namedUser(context);
  if (!user) return failure('This command needs [_1].', '--user');
  for await (const piece of exporter.write(format, user)) await context.write(piece);
}

export const transferCommands: Command[] = [
  {
    usage: 'import <file>',
    description: phrase('import a file, whose format is detected'),
    options: {
      '--user <name>': phrase('who gets the entries'),
      '--blog <slug>': phrase('the blog that gets the posts of a blog’s export'),
      '--public': phrase('make entries public where the file does not say'),
      '--encoding <name>': phrase('the file’s encoding, if it is not detected rightly'),
      '--date-order <order>': phrase('dmy or mdy, for dates such as 01/02/2024'),
      '--dry-run': phrase('report, and change nothing'),
      '--json': phrase('print JSON'),
    },
    run: runImport,
  },
  {
    usage: 'export',
    description: phrase('write a user’s entries to standard output'),
    options: {
      '--user <name>': phrase('whose entries'),
      '--format <name>': phrase('json (the default), netscape, pinboard or csv'),
    },
    run: runExport,
  },
];
