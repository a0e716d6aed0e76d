import type { RateLimit } from '../accounts/rate-limits.ts';
import type { User } from '../accounts/user.ts';
import { MINUTE } from '../context/clock.ts';
import { failed, type Result } from '../errors/failure.ts';
import { phrase } from '../l10n/phrases.ts';
import { translate } from '../l10n/translate.ts';
import { currentActor } from '../log/activity-log.ts';
import { Service } from '../site/service.ts';
import type { TemplateParams } from '../templates/template-callbacks.ts';
import { foldCase } from '../text/fold.ts';
import type { App } from '../web/app.ts';
import { loginMethodOf } from '../web/login-methods.ts';
import type { RunMode } from '../web/run-modes.ts';

declare module '../templates/template-callbacks.ts' {
  interface Templates {
    login: TemplateParams;
    logout: TemplateParams;
  }
}

const WINDOW = 15 * MINUTE;
const PER_NAME_AND_IP: RateLimit = { name: 'login', attempts: 10, seconds: WINDOW };
const PER_IP: RateLimit = { name: 'login_ip', attempts: 50, seconds: WINDOW };
const PER_NAME: RateLimit = { name: 'login_name', attempts: 100, seconds: WINDOW };

/** Checks a name and a password, within the rate limits, and tells nothing of who has an account. */
export class Authenticator extends Service {
  async login(name: string, password: string, ip: string): Promise<Result<User>> {
    const { rateLimits } = this.site;
    const counters: [RateLimit, string][] = [
      [PER_NAME_AND_IP, `${ip} ${foldCase(name)}`],
      [PER_IP, ip],
      [PER_NAME, foldCase(name)],
    ];
    for (const [limit, key] of counters) {
      const refusal = await rateLimits.attempt(limit, key);
      if (refusal) return this.fail(refusal);
    }

    const user = await loginMethodOf(this.site).verify?.(this.site, name, password);
    if (!user) {
      await this.#recordFailure(name);
      return this.error('The user name or the password is wrong.').withStatus(403);
    }
    for (const [limit, key] of counters) await rateLimits.refund(limit, key);
    if (user.disabled) return this.error('This account is disabled.').withStatus(403);
    if (user.verified) return user;
    return this.error(
      'Confirm your email address first. If the link has expired, reset your password.',
    ).withStatus(403);
  }

  /** A name that is no account's is left out, because it is often a mistyped password. */
  async #recordFailure(name: string): Promise<void> {
    const user = await this.site.users.byName(name);
    await this.site.log({
      level: 'security',
      class: 'user',
      category: 'login',
      message: user
        ? phrase('A login as “[_1]” failed.')
        : phrase('A login with an unknown name failed.'),
      params: user ? [user.name] : [],
      metadata: user?.id,
    });
  }
}

/** Logs a user in whose identity has been established. */
export async function logIn(app: App, user: User, options?: { remember: boolean }): Promise<void> {
  await app.session.start(user, options);
  currentActor.set({ ip: app.request.remoteIp, username: user.name });
  const message = phrase('“[_1]” logged in.');
  await app.site.log({
    class: 'user',
    category: 'login',
    message,
    params: [user.name],
    metadata: user.id,
  });
}

function destination(app: App): string {
  const { urls } = app.site;
  return urls.withinSite(app.param('then_goto')) ?? urls.to('/');
}

function showLogin(app: App) {
  if (app.user) return app.redirect(destination(app));
  return app.buildPage('login', {
    page_title: translate('Log in'),
    then_goto: app.param('then_goto'),
  });
}

async function submitLogin(app: App) {
  const { form, remoteIp } = app.request;
  const name = form.get('user')?.trim() ?? '';
  const user = await app.site
    .instanceOf(Authenticator)
    .login(name, form.get('password') ?? '', remoteIp);
  if (failed(user)) return user;
  await logIn(app, user, { remember: !form.has('shared_computer') });
  return app.redirect(destination(app));
}

function showLogout(app: App) {
  return app.user
    ? app.buildPage('logout', { page_title: translate('Log out') })
    : app.redirectTo('/');
}

async function submitLogout(app: App) {
  await app.session.end();
  return app.redirectTo('/', translate('You are logged out.'));
}

export const loginModes: RunMode[] = [
  {
    name: 'login',
    paths: ['/login'],
    access: 'anyone',
    methods: { GET: showLogin, POST: submitLogin },
  },
  {
    name: 'logout',
    paths: ['/logout'],
    access: 'anyone',
    methods: { GET: showLogout, POST: submitLogout },
  },
];
