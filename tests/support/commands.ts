import { builtInCommands } from '../../core/cli/run-cli.ts';
import { commands } from '../../core/plugins/commands.ts';

/** The usage of every command of a site, with its flags. */
export function commandsOf(site) {
  const all = [...builtInCommands, ...site.rubric.registry(commands).items()];
  return all.map(({ usage, options = {} }) => [usage, ...Object.keys(options)].join(' ')).sort();
}
