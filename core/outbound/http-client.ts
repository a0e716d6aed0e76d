import { isUtf8 } from 'node:buffer';
import { unescape as decodeLeniently } from 'node:querystring';
import type { Response } from 'undici';
import type { Config } from '../config/kernel-settings.ts';
import { ErrorHandler } from '../errors/error-handler.ts';
import { failed, messageOf, type Result } from '../errors/failure.ts';
import type { GuardedConnections } from './connections.ts';

export interface HttpRequest {
  method?: string;
  headers?: Record<string, string>;
  body?: string | Uint8Array;
  /** Seconds for the whole exchange, in place of `http_timeout`. */
  timeout?: number;
  /** Bytes after decompression, in place of `http_max_size`. */
  maxSize?: number;
  /** Keep the first `maxSize` bytes of a longer body, where the default is to fail. */
  truncate?: boolean;
}

export interface HttpResponse {
  status: number;
  headers: Record<string, string>;
  body: Buffer;
  /** Where the answer came from, after any redirects. */
  url: string;
  /** The status of each redirect that was followed. */
  redirects: number[];
}

const MAX_REDIRECTS = 5;
const REDIRECT_STATUSES = [301, 302, 303, 307, 308];

/** The one way out to the web: limited in time and size, and only to public addresses. */
export class HttpClient extends ErrorHandler {
  readonly #config: Config;
  readonly #userAgent: string;
  #connections?: GuardedConnections;

  constructor(config: Config, userAgent: string) {
    super();
    this.#config = config;
    this.#userAgent = userAgent;
  }

  /** An answer with any status is a response. A failure means that there was no usable answer. */
  async fetch(address: string, request: HttpRequest = {}): Promise<Result<HttpResponse>> {
    if (!this.#config.outbound_http)
      return this.error('Outbound HTTP is turned off.').withStatus(403);

    // Loaded on first use, because most commands and many sites never fetch anything.
    const { GuardedConnections, RefusedAddressError } = await import('./connections.ts');
    this.#connections ??= new GuardedConnections(this.#config);
    const seconds = request.timeout ?? this.#config.http_timeout;
    const signal = AbortSignal.timeout(Math.ceil(seconds * 1000));
    try {
      return await this.#follow(this.#connections, address, request, signal);
    } catch (error) {
      const cause = (error as Error).cause ?? error;
      if (cause instanceof RefusedAddressError) {
        return this.error('[_1] is not a public address.', cause.message).withStatus(403);
      }
      if (signal.aborted)
        return this.error('There was no answer within [_1] s.', seconds).withStatus(504);
      return this.error('The request failed: [_1]', messageOf(cause)).withStatus(502);
    }
  }

  async close(): Promise<void> {
    await this.#connections?.close();
  }

  async #follow(
    connections: GuardedConnections,
    address: string,
    firstRequest: HttpRequest,
    signal: AbortSignal,
  ): Promise<Result<HttpResponse>> {
    const { fetch } = await import('undici');
    const redirects: number[] = [];
    let url = URL.parse(address);
    let request = firstRequest;

    while (redirects.length <= MAX_REDIRECTS) {
      if (!url || !/^https?:$/.test(url.protocol)) {
        return this.error('Only http and https addresses can be fetched.');
      }
      request = withCredentialsOf(url, request);
      url.username = '';
      url.password = '';
      const response = await fetch(url, {
        method: request.method,
        body: request.body,
        headers: { 'user-agent': this.#userAgent, ...request.headers },
        dispatcher: await connections.dispatcherFor(url),
        redirect: 'manual',
        signal,
      });
      const { status } = response;
      const location = REDIRECT_STATUSES.includes(status) && response.headers.get('location');
      if (!location) {
        const body = await this.#readBody(response, request);
        const headers = Object.fromEntries(response.headers);
        return failed(body) ? body : { status, headers, body, url: url.href, redirects };
      }
      await response.body?.cancel();
      const next: URL | null = URL.parse(asUtf8(location), url.href);
      request = redirected(request, status, next?.origin === url.origin);
      url = next;
      redirects.push(status);
    }
    return this.error('There were too many redirects.').withStatus(502);
  }

  async #readBody(response: Response, request: HttpRequest): Promise<Result<Buffer>> {
    const maxSize = request.maxSize ?? this.#config.http_max_size;
    const chunks: Uint8Array[] = [];
    let size = 0;
    for await (const chunk of response.body ?? []) {
      chunks.push(chunk);
      size += chunk.length;
      if (size <= maxSize) continue;
      if (request.truncate) break;
      return this.error('The answer is larger than [numf,_1] bytes.', maxSize).withStatus(502);
    }
    return Buffer.concat(chunks, Math.min(size, maxSize));
  }
}

/** As browsers do: most redirects turn a POST into a GET, and credentials stay with their origin. */
function redirected(request: HttpRequest, status: number, sameOrigin: boolean): HttpRequest {
  const keepsMethod = status >= 307 || request.method === 'HEAD';
  const headers = Object.entries(request.headers ?? {}).filter(
    ([name]) => sameOrigin || !/^(authorization|cookie)$/i.test(name),
  );
  return {
    ...request,
    headers: Object.fromEntries(headers),
    ...(keepsMethod ? {} : { method: 'GET', body: undefined }),
  };
}

/** `fetch` refuses an address with a password in it, and would quote the password in its error. */
function withCredentialsOf({ username, password }: URL, request: HttpRequest): HttpRequest {
  if (username === '' && password === '') return request;
  const credentials = Buffer.from(decodeLeniently(`${username}:${password}`)).toString('base64');
  return { ...request, headers: { authorization: `Basic ${credentials}`, ...request.headers } };
}

/** Headers are read as Latin-1, but servers put raw UTF-8 into `Location`. */
function asUtf8(header: string): string {
  const bytes = Buffer.from(header, 'latin1');
  return isUtf8(bytes) ? bytes.toString() : header;
}
