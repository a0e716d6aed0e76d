import type Koa from 'koa';
import { createSession } from 'koa-session';
import type { SessionData, Sessions } from '../accounts/sessions.ts';
import type { Rubric } from '../site/rubric.ts';
import { randomToken } from '../storage/secrets.ts';
import { GUEST_SESSION_LIFETIME, SESSION_COOKIE } from './session.ts';

export function sessionMiddleware(site: Rubric, koa: Koa): Koa.Middleware {
  const options = {
    key: SESSION_COOKIE,
    maxAge: GUEST_SESSION_LIFETIME * 1000,
    renew: true,
    // The cookie holds only a random id, to which a signature would add nothing.
    signed: false,
    secure: site.urls.isSecure,
    sameSite: 'lax',
    path: site.urls.prefix || '/',
    genid: randomToken,
    ContextStore: storeFor(site.sessions),
  };
  return createSession(options, koa);
}

/** koa-session makes one store for each request. */
function storeFor(sessions: Sessions) {
  return class RequestSessionStore {
    readonly #known = new Set<string>();

    get(id: string): Promise<SessionData | undefined> {
      this.#known.add(id);
      return sessions.load(id);
    }

    async set(id: string, data: SessionData, maxAge: number | 'session'): Promise<void> {
      const lifetime = maxAge === 'session' ? GUEST_SESSION_LIFETIME : Math.ceil(maxAge / 1000);
      if (this.#known.has(id)) await sessions.update(id, data, lifetime);
      else await sessions.create(id, data, lifetime);
      this.#known.add(id);
    }

    destroy(id: string): Promise<void> {
      return sessions.remove(id);
    }
  };
}
