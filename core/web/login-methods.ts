import { canLogIn, type User } from '../accounts/user.ts';
import { ExtensionPoint } from '../registries/registry.ts';
import type { Rubric } from '../site/rubric.ts';
import type { App } from './app.ts';
import { decodePercent } from './form-data.ts';

type Found = User | undefined | Promise<User | undefined>;

/** A way to tell who a visitor is. The `login_method` setting names the one in use. */
export interface LoginMethod {
  /** Recognises a user from the request alone. It is asked before the session. */
  identify?(app: App): Found;
  /** Checks the login form. Without it, no one can log in by the form. */
  verify?(site: Rubric, name: string, password: string): Found;
}

export const loginMethods = new ExtensionPoint<LoginMethod>('login method');

/** Passwords, and the header that `remote_user_header` names if a trusted proxy sent it. */
export const passwordLogin: LoginMethod = {
  identify({ site, request }) {
    const header = site.config.remote_user_header;
    const name = header && request.viaTrustedProxy ? request.getHeader(header) : undefined;
    return name === undefined ? undefined : site.users.byName(decodePercent(name).text);
  },

  async verify(site, name, password) {
    const user = await site.users.byName(name);
    return (await site.passwords.verify(user, password)) ? user : undefined;
  },
};

/** If the configured method's plugin is off or broken, no one logs in: no weaker way opens. */
export function loginMethodOf(site: Rubric): LoginMethod {
  return site.registry(loginMethods).get(site.config.login_method) ?? {};
}

export async function identifyUser(app: App): Promise<User | undefined> {
  const { site, session } = app;
  let user = await loginMethodOf(site).identify?.(app);
  if (!user && session.userId !== undefined) user = await site.users.byId(session.userId);
  return user && canLogIn(user) ? user : undefined;
}
