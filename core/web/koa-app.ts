import Koa, { type Context } from 'koa';
import helmet from 'koa-helmet';
import proxyAddress from 'proxy-addr';
import { ranUncacheableCode } from '../callbacks/callback.ts';
import { DebugMode, debugMode, isDebugging } from '../context/trace.ts';
import type { Rubric } from '../site/rubric.ts';
import { maskedParams } from './dump.ts';
import { type Exchange, scopedExchange } from './exchange.ts';
import { failureFor, showError } from './failure-pages.ts';
import { runLifecycle } from './lifecycle.ts';
import { pageCache } from './page-cache.ts';
import { type RequestOrigin, WebRequest } from './request.ts';
import { WebResponse } from './response.ts';
import { chooseMode, Routes } from './routing.ts';
import { WebSession } from './session.ts';
import { sessionMiddleware } from './session-middleware.ts';
import { takingTurns } from './taking-turns.ts';

/** Turns HTTP requests into exchanges, and hands each to the lifecycle. */
export function createKoaApp(site: Rubric): Koa {
  const koa = new Koa();
  const routes = new Routes(site);
  const withSession = sessionMiddleware(site, koa);
  const originOf = originReader(site);

  async function dispatch(ctx: Context): Promise<void> {
    // Behind a proxy that ends TLS, the connection is plain although the site is secure.
    ctx.cookies.secure = site.urls.isSecure;
    const request = new WebRequest(ctx, pathWithinSite(site, ctx.path), originOf(ctx));
    const { app, mode, rawParams } = routes.find(request.path);
    request.useRoute(app.basePath, rawParams);
    if (!mode?.maxBodySize) await request.readBody(site.config.max_request_size);

    const response = new WebResponse(ctx, site.urls);
    const session = new WebSession(ctx);
    const exchange: Exchange = { app, request, response, session, breadcrumbs: [], phase: 'init' };
    scopedExchange.set(exchange);
    exchange.mode = mode ?? chooseMode(app, request);

    const start = performance.now();
    await site.storedSettings.refreshIfStale();
    if (exchange.mode?.session === false) {
      await runLifecycle(exchange);
    } else {
      await runWithSession(exchange, (next) => withSession(ctx, next));
    }
    if (mayBeCached(exchange)) ctx.state.cacheAs = exchange.mode?.name;
    const milliseconds = performance.now() - start;
    site.events.emit('answered', {
      mode: exchange.mode?.name ?? '',
      status: ctx.status,
      milliseconds,
    });
    if (isDebugging(DebugMode.requests)) logExchange(exchange, ctx.status, milliseconds);
  }

  koa.on('error', (error) => site.logger.error({ err: error }, 'A request failed.'));
  koa.use(pageCache(site));
  koa.use(takingTurns());
  koa.use(securityHeaders(site));
  koa.use((ctx) => site.run(() => dispatch(ctx)));
  return koa;
}

function mayBeCached({ mode, user }: Exchange): boolean {
  return mode?.cacheable === true && !user && !ranUncacheableCode.get() && debugMode.get() === 0;
}

async function runWithSession(
  exchange: Exchange,
  withSession: (next: () => Promise<void>) => Promise<void>,
): Promise<void> {
  const { session, response } = exchange;
  try {
    await withSession(() => {
      session.isStored = true;
      return runLifecycle(exchange);
    });
  } catch (error) {
    const trouble = await failureFor(exchange, error);
    // If only saving the session failed, the request's work is done, and its answer says so.
    if (session.isStored) return;
    response.body = await showError(exchange, trouble);
    response.send();
  }
}

/** A proxy may pass the sub-path on or strip it, so both forms are accepted. */
function pathWithinSite({ urls }: Rubric, path: string): string {
  const hasPrefix = `${path}/`.startsWith(`${urls.prefix}/`);
  const inner = hasPrefix ? path.slice(urls.prefix.length) : path;
  return inner.replace(/^\/*/, '/').replace(/^\/%7e/i, '/~');
}

function originReader(site: Rubric): (ctx: Context) => RequestOrigin {
  const isTrusted = proxyAddress.compile([...site.config.trusted_proxies]);
  return ({ req }) => ({
    remoteIp: (proxyAddress(req, isTrusted) ?? '').replace(/^::ffff:(?=\d+\.)/, ''),
    viaTrustedProxy: isTrusted(req.socket.remoteAddress ?? '', 0),
  });
}

function securityHeaders({ config }: Rubric): Koa.Middleware {
  const ownStyles = () => URL.parse(config.css_href ?? '')?.origin ?? "'self'";
  return helmet({
    contentSecurityPolicy: {
      useDefaults: false,
      directives: {
        defaultSrc: ["'self'"],
        styleSrc: ["'self'", ownStyles],
        fontSrc: ["'self'", ownStyles],
        // Entries may show images from anywhere. The site's own pages load none from elsewhere.
        imgSrc: ["'self'", 'https:', 'data:'],
        objectSrc: ["'none'"],
        baseUri: ["'none'"],
        formAction: ["'self'"],
        frameAncestors: ["'none'"],
      },
    },
    referrerPolicy: { policy: 'same-origin' },
    // A window that a bookmarklet opened must stay its own, or it may not close itself.
    crossOriginOpenerPolicy: false,
    // Whoever ends TLS decides this, since it binds the whole host and not only this site.
    strictTransportSecurity: false,
  });
}

function logExchange(
  { app, request, user, mode }: Exchange,
  status: number,
  elapsed: number,
): void {
  const details = {
    app: app.id,
    mode: mode?.name,
    method: request.method,
    params: maskedParams(app),
    user: user?.name,
    ip: request.remoteIp,
    status,
    milliseconds: Math.round(elapsed),
  };
  app.site.logger.warn(details, 'Answered a request.');
}
