import { parseArgs } from 'node:util';
import { CommanderError, Command as Program } from 'commander';
import { runInNewScope } from '../context/scope.ts';
import { messageOf, orThrow } from '../errors/failure.ts';
import { translate } from '../l10n/translate.ts';
import { type Command, type CommandContext, commandName, commands } from '../plugins/commands.ts';
import { type OpenOptions, openSite } from '../server/open-site.ts';
import { product } from '../site/product.ts';
import type { Rubric } from '../site/rubric.ts';
import { demoCommand } from './demo-command.ts';
import { l10nCommands } from './l10n-commands.ts';
import { operationCommands, restoreCommand } from './operation-commands.ts';
import { pluginCommands } from './plugin-commands.ts';
import { type SitelessCommand, siteCommands } from './site-commands.ts';
import { taskCommands } from './task-commands.ts';
import { templateCommands } from './template-commands.ts';
import { type Terminal, terminalFunctions } from './terminal.ts';
import { userCommands } from './user-commands.ts';

const kernelCommands = [
  ...userCommands,
  ...pluginCommands,
  ...templateCommands,
  ...taskCommands,
  ...l10nCommands,
  ...operationCommands,
];
const sitelessCommands = [...siteCommands, demoCommand, restoreCommand];
export const builtInCommands = [...sitelessCommands, ...kernelCommands];
const PINO_WARN = 40;

/** Runs `rubric` with these arguments, and gives the exit code. */
export async function runCli(argv: string[], terminal: Terminal): Promise<number> {
  const { warn } = terminalFunctions(terminal);
  const { word, asksForHelp, asksForVersion, openOptions } = readGlobalOptions(argv, terminal);
  const needsSite =
    !asksForVersion && !sitelessCommands.some((command) => commandName(command) === word);
  let site: Rubric | undefined;
  try {
    if (needsSite) {
      // Plugins add commands, so the site opens first. Help works without one.
      site = await openSite({ ...openOptions, logStream: plainWarnings(warn) }).catch((error) => {
        if (asksForHelp) return undefined;
        throw error;
      });
    }
    const parse = () =>
      buildProgram(terminal, openOptions, site).parseAsync(argv, { from: 'user' });
    await (site ? site.run(parse) : runInNewScope(parse));
    return 0;
  } catch (error) {
    if (error instanceof CommanderError) return error.exitCode;
    warn(`rubric: ${messageOf(error)}`);
    return 1;
  } finally {
    await site?.close();
  }
}

function readGlobalOptions(argv: string[], { cwd, environment, plugins }: Terminal) {
  const { values, positionals } = parseArgs({
    args: argv,
    strict: false,
    options: {
      config: { type: 'string' },
      help: { type: 'boolean', short: 'h' },
      version: { type: 'boolean', short: 'V' },
    },
  });
  const [word = 'help'] = positionals;
  const openOptions: OpenOptions = {
    config: typeof values.config === 'string' ? values.config : undefined,
    safeMode: values['safe-mode'] === true,
    directory: cwd,
    environment,
    plugins,
  };
  return {
    word,
    asksForHelp: word === 'help' || values.help === true,
    asksForVersion: values.version === true,
    openOptions,
  };
}

/** A command's user gets warnings as sentences, where a server's log has JSON with stacks. */
function plainWarnings(warn: (line: string) => void) {
  return {
    write(line: string): void {
      const { level, msg } = JSON.parse(line);
      if (level >= PINO_WARN) warn(`rubric: ${msg}`);
    },
  };
}

function buildProgram(terminal: Terminal, openOptions: OpenOptions, site?: Rubric): Program {
  const program = new Program('rubric')
    .description(translate('Publish links, notes and weblogs.'))
    .version(product.version, '-V, --version', translate('print the version'))
    .helpOption('-h, --help', translate('show this help'))
    .option('--config <file>', translate('the site’s configuration file'))
    .option('--safe-mode', translate('load the bundled plugins only'))
    .exitOverride()
    .configureOutput({
      writeOut: (text) => terminal.stdout.write(text),
      writeErr: (text) => terminal.stderr.write(text),
    })
    .helpCommand('help [command]', translate('show this help'));

  const functions = terminalFunctions(terminal);
  for (const command of sitelessCommands) {
    addCommand(program, command, (given) => command.run({ ...given, ...functions }, openOptions));
  }
  for (const command of [...kernelCommands, ...(site?.registry(commands).items() ?? [])]) {
    addCommand(program, command, (given) =>
      command.run({ ...given, ...functions, site: site as Rubric }),
    );
  }
  return program;
}

function addCommand(
  program: Program,
  command: Command | SitelessCommand,
  run: (given: Pick<CommandContext, 'args' | 'options'>) => ReturnType<Command['run']>,
): void {
  const words = commandName(command).split(' ');
  const target = words.reduce(
    (parent, word) =>
      parent.commands.find((child) => child.name() === word) ?? parent.command(word),
    program,
  );
  const argumentSyntax = command.usage.slice(words.join(' ').length).trim();
  if (argumentSyntax) target.arguments(argumentSyntax);
  target.description(translate(command.description));
  if (words.length > 1)
    target.parent?.description(target.parent.commands.map((each) => each.name()).join(', '));
  for (const [flags, help] of Object.entries(command.options ?? {}))
    target.option(flags, translate(help));
  target.action(async () => {
    orThrow(await run({ args: target.args, options: target.opts() }));
  });
}
