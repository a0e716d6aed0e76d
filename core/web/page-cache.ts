import type { OutgoingHttpHeaders } from 'node:http';
import type { Context, Middleware } from 'koa';
import { LRUCache } from 'lru-cache';
import type { Rubric } from '../site/rubric.ts';
import { SESSION_COOKIE } from './session.ts';

interface CachedPage {
  mode: string;
  headers: OutgoingHttpHeaders;
  body: Buffer;
}

const MAX_BYTES = 8 * 1024 ** 2;
const MAX_PAGE_BYTES = 1024 ** 2;

/** A page may show the date, which changes without a write. */
const LIFETIME_MS = 60_000;

/**
 * Answers guests from memory, by one rule: a page is good until anything at all is written to the
 * database, by any process. Later middleware offers a page by setting `ctx.state.cacheAs`.
 */
export function pageCache(site: Rubric): Middleware {
  const pages = new LRUCache<string, CachedPage>({
    maxSize: MAX_BYTES,
    maxEntrySize: MAX_PAGE_BYTES,
    sizeCalculation: ({ body }, key) => body.length + key.length + 1000,
    ttl: LIFETIME_MS,
  });
  let cachedRevision: string | undefined;

  return async (ctx, next) => {
    // Read before the page is built, so that a write in between leaves the page unusable.
    const revision =
      isGuestRead(site, ctx) && (await site.db.engine.revision().catch(() => false as const));
    if (!revision) return next();
    if (revision !== cachedRevision) pages.clear();
    cachedRevision = revision;

    const key = `${ctx.url} ${ctx.get('accept-language')}`;
    const cached = pages.get(key);
    if (cached) return send(site, ctx, cached);

    await next();
    const { cacheAs: mode } = ctx.state;
    const isOffered =
      mode && ctx.status === 200 && Buffer.isBuffer(ctx.body) && !ctx.res.hasHeader('Set-Cookie');
    if (isOffered && revision === cachedRevision) {
      pages.set(key, { mode, headers: ctx.res.getHeaders(), body: ctx.body as Buffer });
    }
  };
}

function isGuestRead({ config }: Rubric, ctx: Context): boolean {
  const mayNameUser =
    config.login_method !== 'password' || ctx.get(config.remote_user_header ?? 'authorization');
  return ctx.method === 'GET' && !mayNameUser && !ctx.get('cookie').includes(SESSION_COOKIE);
}

function send(site: Rubric, ctx: Context, { mode, headers, body }: CachedPage): void {
  const isFresh = ctx.get('if-none-match').includes(String(headers.etag));
  const status = isFresh ? 304 : 200;
  ctx.respond = false;
  ctx.res.writeHead(status, headers).end(isFresh ? undefined : body);
  site.events.emit('answered', { mode, status, milliseconds: 0 });
}
