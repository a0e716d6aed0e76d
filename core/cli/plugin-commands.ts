import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { extname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { failure, orThrow } from '../errors/failure.ts';
import { phrase } from '../l10n/phrases.ts';
import { translate } from '../l10n/translate.ts';
import type { Command, CommandContext } from '../plugins/commands.ts';
import { PLUGIN_STATES, PluginLoader } from '../plugins/plugin-loader.ts';
import { scaffoldPlugin } from '../plugins/scaffold.ts';
import { product } from '../site/product.ts';
import { alignColumns } from './terminal.ts';

function listPlugins({ site, options, print }: CommandContext) {
  const plugins = site
    .instanceOf(PluginLoader)
    .records.map(({ id, state, origin, definition, problem }) => ({
      id,
      state,
      origin,
      version: definition?.version ?? null,
      problem: problem ? translate(...problem) : null,
    }));
  if (options.json) return print(JSON.stringify(plugins));
  const rows = plugins.map(({ id, state, version, problem }) => [
    id,
    translate(PLUGIN_STATES[state]),
    version ?? '',
    problem ?? '',
  ]);
  for (const line of alignColumns(rows)) print(line);
}

async function newPlugin({ site, args: [id = ''], print }: CommandContext) {
  const dir = orThrow(await scaffoldPlugin(site, id));
  print(translate('The plugin is in [_1], and is turned on.', dir));
  print(translate('Its page is [_1]. Test it with “rubric plugin test [_2]”.', `/${id}`, id));
}

async function enablePlugin({ site, args: [id = ''], print }: CommandContext) {
  orThrow(await site.instanceOf(PluginLoader).setEnabled(id, true));
  print(translate('The plugin “[_1]” is turned on.', id));
}

async function disablePlugin({ site, args: [id = ''], print }: CommandContext) {
  orThrow(await site.instanceOf(PluginLoader).setEnabled(id, false));
  print(translate('The plugin “[_1]” is turned off.', id));
}

/** Runs Node's test runner on this Node, with `rubric-cms` meaning this installation. */
async function testPlugin({ site, args: [id = ''], write }: CommandContext) {
  const record = site.instanceOf(PluginLoader).find(id);
  if (!record) return failure('There is no plugin “[_1]”.', id);
  const resolver = join(
    product.dir,
    'core/plugins',
    `register-resolver${extname(import.meta.filename)}`,
  );
  const runner = spawn(process.execPath, ['--import', pathToFileURL(resolver).href, '--test'], {
    cwd: record.dir,
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  const exit = once(runner, 'close');
  for await (const chunk of runner.stdout.setEncoding('utf8')) await write(chunk);
  const [code] = await exit;
  return code === 0 ? undefined : failure('The tests of “[_1]” failed.', id);
}

export const pluginCommands: Command[] = [
  {
    usage: 'plugin new <name>',
    description: phrase('write a working plugin and turn it on'),
    run: newPlugin,
  },
  {
    usage: 'plugin list',
    description: phrase('list the plugins'),
    options: { '--json': phrase('print JSON') },
    run: listPlugins,
  },
  { usage: 'plugin enable <name>', description: phrase('turn a plugin on'), run: enablePlugin },
  { usage: 'plugin disable <name>', description: phrase('turn a plugin off'), run: disablePlugin },
  { usage: 'plugin test <name>', description: phrase('run a plugin’s tests'), run: testPlugin },
];
