import { mkdtempSync, rmSync, symlinkSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { CONFIG_FILE_NAME } from '../config/config-file.ts';
import { orThrow } from '../errors/failure.ts';
import { phrase } from '../l10n/phrases.ts';
import { translate } from '../l10n/translate.ts';
import { initSite } from '../server/init-site.ts';
import { type OpenOptions, openSite } from '../server/open-site.ts';
import { product } from '../site/product.ts';
import { randomToken } from '../storage/secrets.ts';
import { type SitelessCommand, type SitelessContext, serve } from './site-commands.ts';

const USER_NAME = 'demo';

/** The content comes from the plugin in `demo/`, which fills a site as its first user is added. */
async function runDemo(context: SitelessContext, { environment = {} }: OpenOptions) {
  const directory = mkdtempSync(join(tmpdir(), 'rubric-demo-'));
  // No other variable is passed on, since one could point the demo at a real database.
  const { RUBRIC_HOST, RUBRIC_PORT, RUBRIC_URI_ROOT } = environment;
  const quiet = {
    RUBRIC_OUTBOUND_HTTP: 'false',
    RUBRIC_LOG_LEVEL: 'warn',
    RUBRIC_CALLBACK_TIMEOUT: '120',
  };
  const options = {
    directory,
    environment: { RUBRIC_HOST, RUBRIC_PORT, RUBRIC_URI_ROOT, ...quiet },
  };
  try {
    orThrow(initSite(join(directory, CONFIG_FILE_NAME)));
    symlinkSync(join(product.dir, 'demo'), join(directory, 'plugins/demo'), 'junction');
    const password = randomToken().slice(0, 12);
    const site = await openSite(options);
    const user = { name: USER_NAME, email: 'demo@example.org', role: 'admin' } as const;
    orThrow(await site.run(() => site.users.add(user, { password })).finally(() => site.close()));

    context.print(
      translate(
        'Log in as “[_1]” with the password [_2]. Nothing is kept when you stop.',
        USER_NAME,
        password,
      ),
    );
    return await serve(context, options);
  } finally {
    rmSync(directory, { recursive: true, force: true });
  }
}

export const demoCommand: SitelessCommand = {
  usage: 'demo',
  description: phrase('serve a throwaway site with sample content'),
  options: { '--port <number>': phrase('the port to listen on') },
  run: runDemo,
};
