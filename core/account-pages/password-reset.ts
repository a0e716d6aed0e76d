import type { RateLimit } from '../accounts/rate-limits.ts';
import type { Jobs } from '../background/jobs.ts';
import { HOUR } from '../context/clock.ts';
import { failed, failure } from '../errors/failure.ts';
import { currentLanguage, translate } from '../l10n/translate.ts';
import type { Rubric } from '../site/rubric.ts';
import type { TemplateParams } from '../templates/template-callbacks.ts';
import type { App } from '../web/app.ts';
import type { RunMode } from '../web/run-modes.ts';
import { deadLink, issueLink, userOfLink } from './coded-links.ts';
import { newPassword } from './new-password.ts';

declare module '../templates/template-callbacks.ts' {
  interface Templates {
    reset_request: TemplateParams;
    reset_password: { name: string };
    'email/reset_password': { name: string; link: string };
  }
}

declare module '../background/jobs.ts' {
  interface Jobs {
    password_reset: { nameOrEmail: string; language: string };
  }
}

const PER_IP: RateLimit = { name: 'reset', attempts: 10, seconds: HOUR };
const PER_ACCOUNT: RateLimit = { name: 'reset_account', attempts: 3, seconds: HOUR };
const MAX_INPUT_LENGTH = 254;

/** A job, so that the page takes the same time whether or not the account exists. */
export async function mailResetLinks(site: Rubric, request: Jobs['password_reset']): Promise<void> {
  const named = await site.users.byName(request.nameOrEmail);
  const users = named ? [named] : await site.users.byEmail(request.nameOrEmail);
  for (const user of users.filter(({ disabled, email }) => !disabled && email !== '')) {
    if (await site.rateLimits.attempt(PER_ACCOUNT, String(user.id))) continue;
    await site.mail.send({
      to: user.email,
      template: 'reset_password',
      params: { name: user.name, link: await issueLink(site, 'reset', '/reset_password', user) },
      language: site.languages.choose(user.language, request.language),
    });
  }
}

function showRequestForm(app: App) {
  return app.buildPage('reset_request', { page_title: translate('Reset your password') });
}

async function requestReset(app: App) {
  const nameOrEmail = app.param('user')?.trim().slice(0, MAX_INPUT_LENGTH);
  if (!nameOrEmail) return failure('Enter your user name or your email address.').forField('user');
  const refusal = await app.site.rateLimits.attempt(PER_IP, app.request.remoteIp);
  if (refusal) return refusal;

  await app.site.jobs.enqueue('password_reset', {
    nameOrEmail,
    language: currentLanguage.get().tag,
  });
  return app.buildPage('check_mail', {
    page_title: translate('Check your mail'),
    message: translate('If that account exists, a link to choose a new password is on its way.'),
  });
}

async function showPasswordForm(app: App) {
  const user = await userOfLink(app, 'reset');
  if (failed(user)) return user;
  return app.buildPage('reset_password', {
    page_title: translate('Choose a new password'),
    name: user.name,
  });
}

async function choosePassword(app: App) {
  const { codes, users } = app.site;
  const user = await userOfLink(app, 'reset');
  if (failed(user)) return user;
  const password = newPassword(app);
  if (failed(password)) return password;
  if (!(await codes.redeem('reset', user, app.param('code') ?? ''))) return deadLink();

  const changed = await users.setPassword(user, password);
  // Following the link proves the address as well as a verification link does.
  const verified =
    failed(changed) || user.verified ? changed : await users.update(user, { verified: true });
  if (failed(verified)) return verified;
  await app.session.end();
  return app.redirectTo('/login', translate('Your password is changed. You can log in now.'));
}

export const passwordResetModes: RunMode[] = [
  {
    name: 'reset_password',
    paths: ['/reset_password'],
    access: 'anyone',
    methods: { GET: showRequestForm, POST: requestReset },
  },
  {
    name: 'choose_password',
    paths: ['/reset_password/:name/:code'],
    access: 'anyone',
    methods: { GET: showPasswordForm, POST: choosePassword },
  },
];
