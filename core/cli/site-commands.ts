import { existsSync, readdirSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { issueSetupLink } from '../account-pages/setup.ts';
import { CONFIG_FILE_NAME, findConfig } from '../config/config-file.ts';
import { failed, messageOf } from '../errors/failure.ts';
import { phrase } from '../l10n/phrases.ts';
import { translate } from '../l10n/translate.ts';
import type { Command, CommandContext } from '../plugins/commands.ts';
import { initSite } from '../server/init-site.ts';
import type { OpenOptions } from '../server/open-site.ts';
import { SiteServer } from '../server/site-server.ts';
import { watchSite } from '../server/watch.ts';

export type SitelessContext = Omit<CommandContext, 'site'>;

/** A command that makes or opens the site itself. */
export interface SitelessCommand extends Omit<Command, 'run'> {
  run(context: SitelessContext, options: OpenOptions): ReturnType<Command['run']>;
}

// A folder in which the package was just installed is as good as empty.
const INCIDENTAL_FILES = /^(\..*|node_modules|package(-lock)?\.json|.*\.(tgz|log))$/;

function init({ print }: SitelessContext, { config, directory = '.' }: OpenOptions) {
  const configFile = resolve(directory, config ?? CONFIG_FILE_NAME);
  const made = initSite(configFile);
  if (failed(made)) return made;
  return print(translate('[_1] is now a site.', dirname(configFile)));
}

function isEmptyAndNoSite({ config, directory = '.' }: OpenOptions): boolean {
  if (config || findConfig(directory) || !existsSync(directory)) return false;
  return readdirSync(directory).every((name) => INCIDENTAL_FILES.test(name));
}

function untilSignal(): Promise<unknown> {
  return new Promise((stop) => {
    for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, stop);
  });
}

export async function serve(context: SitelessContext, openOptions: OpenOptions) {
  const { options, print, warn } = context;
  const made = isEmptyAndNoSite(openOptions) ? init(context, openOptions) : undefined;
  if (failed(made)) return made;

  const port = options.port === undefined ? undefined : Number(options.port);
  const stopped = untilSignal();
  const server = await SiteServer.start({ ...openOptions, settings: { port } });
  // A promise that some plugin forgot to await must not take the site down.
  process.on('unhandledRejection', (error) => {
    server.site.logger.error({ err: error }, 'A promise was rejected and nothing handled it.');
  });
  const stopWatching =
    options.watch &&
    watchSite(server, (error) =>
      error ? warn(`rubric: ${messageOf(error)}`) : print(translate('Reloaded.')),
    );

  await server.site.run(async () => {
    const { urls, config } = server.site;
    const setupLink = await issueSetupLink(server.site);
    print(translate('Rubric is serving [_1]', urls.absolute('/')));
    if (config.uri_root) print(translate('It listens on [_1]', `${config.host}:${server.port}`));
    if (setupLink)
      print(translate('Create the administrator with this one-time link: [_1]', setupLink));
  });
  await stopped;
  if (stopWatching) stopWatching();
  return server.close();
}

export const siteCommands: SitelessCommand[] = [
  { usage: 'init', description: phrase('make the current folder a site'), run: init },
  {
    usage: 'serve',
    description: phrase('serve the site'),
    options: {
      '--port <number>': phrase('the port to listen on'),
      '--watch': phrase('reload when plugins, templates or locales change'),
    },
    run: serve,
  },
];
