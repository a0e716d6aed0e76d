import { failed } from '../errors/failure.ts';
import { translate } from '../l10n/translate.ts';
import type { Rubric } from '../site/rubric.ts';
import type { TemplateParams } from '../templates/template-callbacks.ts';
import type { App } from '../web/app.ts';
import type { RunMode } from '../web/run-modes.ts';
import { deadLink } from './coded-links.ts';
import { logIn } from './login.ts';
import { newPassword } from './new-password.ts';

declare module '../templates/template-callbacks.ts' {
  interface Templates {
    setup: TemplateParams;
  }
}

/** A one-time link that creates the administrator, or undefined if there is one. */
export async function issueSetupLink(site: Rubric): Promise<string | undefined> {
  if ((await site.users.countAdmins()) > 0) return undefined;
  return site.urls.absolute(`/setup/${await site.codes.issue('setup', null)}`);
}

async function isOpen(app: App): Promise<boolean> {
  const { codes, users } = app.site;
  return (
    (await codes.isValid('setup', null, app.param('code') ?? '')) &&
    (await users.countAdmins()) === 0
  );
}

async function showSetup(app: App) {
  if (!(await isOpen(app))) return deadLink();
  return app.buildPage('setup', { page_title: translate('Welcome to Rubric') });
}

async function createAdministrator(app: App) {
  const { db, codes, users, passwords } = app.site;
  if (!(await isOpen(app))) return deadLink();
  const password = newPassword(app);
  if (failed(password)) return password;

  const fields = {
    name: app.param('username')?.trim() ?? '',
    email: app.param('email')?.trim() ?? '',
  };
  const hash = await passwords.hash({ password });
  const user = await db.transaction(async () => {
    const isRedeemed = await codes.redeem('setup', null, app.param('code') ?? '');
    return isRedeemed ? users.addWithHash({ ...fields, role: 'admin' }, hash) : deadLink();
  });
  if (failed(user)) return user;
  await logIn(app, user);
  return app.redirectTo('/', translate('Welcome! Your account is ready.'));
}

export const setupMode: RunMode = {
  name: 'setup',
  paths: ['/setup/:code'],
  access: 'anyone',
  methods: { GET: showSetup, POST: createAdministrator },
};
