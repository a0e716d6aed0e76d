import { once } from 'node:events';
import type { IncomingMessage, ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import type Koa from 'koa';
import { FailureError, failure, messageOf } from '../errors/failure.ts';
import { lazyPackage } from '../loading/lazy-package.ts';
import type { Rubric } from '../site/rubric.ts';
import { BackgroundLoop } from './background-loop.ts';
import { type OpenOptions, openSite } from './open-site.ts';
import { checkLocales } from './start-checks.ts';

export interface ServeOptions extends OpenOptions {
  /** False stops the timer that runs periodic tasks. Jobs still run. */
  runTasks?: boolean;
  /** Called with the site at the start and after each reload. */
  onOpen?(site: Rubric): void;
}

const http = lazyPackage<typeof import('node:http')>('node:http', import.meta);

const MAX_HEADER_BYTES = 65_536;
const REQUEST_TIMEOUT_MS = 300_000;
/** Longer than proxies keep an idle connection, or one may be closed just as it is used again. */
const KEEP_ALIVE_MS = 65_000;
const SHUTDOWN_GRACE_MS = 15_000;

async function openToServe(options: OpenOptions): Promise<Rubric> {
  const site = await openSite(options);
  await site.run(() => checkLocales(site));
  return site;
}

/** One opening of the site, with the requests that it is still answering. */
class Generation {
  readonly site: Rubric;
  readonly loop: BackgroundLoop;
  readonly #handle: (request: IncomingMessage, response: ServerResponse) => Promise<void>;
  readonly #inHand = new Set<Promise<unknown>>();

  constructor(site: Rubric, koa: Koa, options: ServeOptions) {
    this.site = site;
    this.#handle = koa.callback();
    this.loop = new BackgroundLoop(site, options);
  }

  answer(request: IncomingMessage, response: ServerResponse): void {
    // A streamed body outlasts its handler, and a handler can outlast a client that has left.
    const closed = new Promise((resolve) => response.on('close', resolve));
    const done = Promise.allSettled([closed, this.#handle(request, response)]);
    this.#inHand.add(done);
    void done.then(() => this.#inHand.delete(done));
  }

  async retire(): Promise<void> {
    await Promise.all([...this.#inHand, this.loop.stop()]);
    await this.site.close();
  }
}

/** Serves a site over HTTP, and can swap in a freshly opened one without dropping a request. */
export class SiteServer {
  readonly #options: ServeOptions;
  readonly #createApp: (site: Rubric) => Koa;
  readonly #http = http().createServer({
    maxHeaderSize: MAX_HEADER_BYTES,
    requestTimeout: REQUEST_TIMEOUT_MS,
    keepAliveTimeout: KEEP_ALIVE_MS,
  });
  readonly #retiring = new Set<Promise<void>>();
  #current: Generation;
  #reloading: Promise<void> = Promise.resolve();
  #isClosing = false;

  private constructor(site: Rubric, createApp: (site: Rubric) => Koa, options: ServeOptions) {
    this.#createApp = createApp;
    this.#options = options;
    this.#current = this.#adopt(site);
    this.#http.on('request', (request, response) => this.#current.answer(request, response));
  }

  static async start(options: ServeOptions = {}): Promise<SiteServer> {
    // Not at the top, since no other command needs Koa.
    const { createKoaApp } = await import('../web/koa-app.ts');
    const server = new SiteServer(await openToServe(options), createKoaApp, options);
    const { host, port } = server.site.config;
    try {
      await once(server.#http.listen(port, host), 'listening');
    } catch (error) {
      await server.close();
      throw new FailureError(
        failure('Cannot listen on [_1]: [_2]', `${host}:${port}`, messageOf(error)),
      );
    }
    server.site.urls.usePort(server.port);
    return server;
  }

  /** Changes when the site reloads. */
  get site(): Rubric {
    return this.#current.site;
  }

  get port(): number {
    return (this.#http.address() as AddressInfo).port;
  }

  /** If the site cannot be opened afresh, this rejects and the old one goes on serving. */
  reload(): Promise<void> {
    const reloaded = this.#reloading.then(() => this.#swap());
    this.#reloading = reloaded.catch(() => {});
    return reloaded;
  }

  finishJobs(): Promise<void> {
    return this.#current.loop.finishJobs();
  }

  /** Finishes the requests in hand first. */
  async close(): Promise<void> {
    this.#isClosing = true;
    await this.#reloading;
    this.#http.close();
    const impatience = setTimeout(() => this.#http.closeAllConnections(), SHUTDOWN_GRACE_MS);
    await Promise.all([...this.#retiring, this.#current.retire()]);
    clearTimeout(impatience);
    this.#http.closeAllConnections();
  }

  async #swap(): Promise<void> {
    if (this.#isClosing) return;
    const site = await openToServe(this.#options);
    site.urls.usePort(this.port);
    const old = this.#current;
    this.#current = this.#adopt(site);
    // Not awaited: the request that asked for the reload is one of those in hand.
    const retiring = old.retire().finally(() => this.#retiring.delete(retiring));
    this.#retiring.add(retiring);
  }

  #adopt(site: Rubric): Generation {
    site.events.on('reload', (waitFor) => waitFor(this.reload()));
    this.#options.onOpen?.(site);
    return new Generation(site, this.#createApp(site), this.#options);
  }
}
