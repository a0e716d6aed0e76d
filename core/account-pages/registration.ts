import type { RateLimit } from '../accounts/rate-limits.ts';
import type { NewUser } from '../accounts/users.ts';
import { HOUR } from '../context/clock.ts';
import { failed, failure, type Result } from '../errors/failure.ts';
import { translate } from '../l10n/translate.ts';
import { Service } from '../site/service.ts';
import type { TemplateParams } from '../templates/template-callbacks.ts';
import type { App } from '../web/app.ts';
import type { RunMode } from '../web/run-modes.ts';
import { deadLink, issueLink, userOfLink } from './coded-links.ts';
import { logIn } from './login.ts';
import { newPassword } from './new-password.ts';

declare module '../templates/template-callbacks.ts' {
  interface Templates {
    newuser: TemplateParams;
    verify: { name: string };
    check_mail: { message: string };
    'email/verify': { name: string; link: string };
    'email/name_taken': { name: string; link: string };
  }
}

const PER_IP: RateLimit = { name: 'register', attempts: 10, seconds: HOUR };

class Registrar extends Service {
  /** That a name is taken is said only in the mail, so the page tells no one who has an account. */
  async registerUnverified(fields: NewUser, password: string): Promise<Result<true>> {
    const { users, mail, urls } = this.site;
    const user = await users.add({ ...fields, verified: false }, { password });
    if (failed(user)) {
      if (user.status !== 409) return this.fail(user);
      const params = { name: fields.name, link: urls.absolute('/newuser') };
      await mail.send({ to: fields.email, template: 'name_taken', params });
      return true;
    }
    const link = await issueLink(this.site, 'verify', '/verify', user);
    await mail.send({ to: user.email, template: 'verify', params: { name: user.name, link } });
    return true;
  }
}

function closed() {
  return failure('Registration is closed. Ask the site’s owner for an account.').withStatus(403);
}

function showForm(app: App) {
  if (app.user) return app.redirectTo('/');
  if (app.site.config.registration_closed) return closed();
  return app.buildPage('newuser', { page_title: translate('Create an account') });
}

async function register(app: App) {
  const { site } = app;
  if (site.config.registration_closed) return closed();
  const password = newPassword(app);
  if (failed(password)) return password;
  const refusal = await site.rateLimits.attempt(PER_IP, app.request.remoteIp);
  if (refusal) return refusal;

  const fields = {
    name: app.param('username')?.trim() ?? '',
    email: app.param('email')?.trim() ?? '',
  };
  if (site.config.skip_newuser_verification) {
    const user = await site.users.add(fields, { password });
    if (failed(user)) return user;
    await logIn(app, user);
    return app.redirectTo('/', translate('Welcome! Your account is ready.'));
  }

  const registered = await site.instanceOf(Registrar).registerUnverified(fields, password);
  if (failed(registered)) return registered;
  return app.buildPage('check_mail', {
    page_title: translate('Check your mail'),
    message: translate('A message with the next step is on its way to [_1].', fields.email),
  });
}

async function showVerification(app: App) {
  const user = await userOfLink(app, 'verify');
  if (failed(user)) return user;
  return app.buildPage('verify', {
    page_title: translate('Confirm your email address'),
    name: user.name,
  });
}

async function verify(app: App) {
  const { db, codes, users } = app.site;
  const user = await userOfLink(app, 'verify');
  if (failed(user)) return user;
  const verified = await db.transaction(async () => {
    const isRedeemed = await codes.redeem('verify', user, app.param('code') ?? '');
    return isRedeemed ? users.update(user, { verified: true }) : deadLink();
  });
  if (failed(verified)) return verified;
  return app.redirectTo('/login', translate('Your address is confirmed. You can log in now.'));
}

export const registrationModes: RunMode[] = [
  {
    name: 'newuser',
    paths: ['/newuser'],
    access: 'anyone',
    methods: { GET: showForm, POST: register },
  },
  {
    name: 'verify',
    paths: ['/verify/:name/:code'],
    access: 'anyone',
    methods: { GET: showVerification, POST: verify },
  },
];
