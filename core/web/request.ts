import { mkdtemp, rm } from 'node:fs/promises';
import type { IncomingMessage } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { finished } from 'node:stream';
import type { Context } from 'koa';
import readRawBody from 'raw-body';
import { type Failure, failure, type Result } from '../errors/failure.ts';
import {
  decodePercent,
  MAX_FIELDS,
  MAX_FILES,
  type ParsedForm,
  parseMultipart,
  parseUrlEncoded,
  TooManyFiles,
} from './form-data.ts';

export interface RequestOrigin {
  /** The client's address, as trusted proxies report it. */
  remoteIp: string;
  /** Whether the connection itself comes from one of `trusted_proxies`. */
  viaTrustedProxy: boolean;
}

/** What the client sent. Parameters come from the path, else the body, else the query string. */
export class WebRequest {
  /** The path within the site, still percent-encoded. */
  readonly path: string;
  readonly remoteIp: string;
  readonly viaTrustedProxy: boolean;
  /** The query string's parameters alone. */
  readonly query: URLSearchParams;
  /** The body's fields alone. */
  form = new URLSearchParams();
  /** Empty until the body has been read, and for a multipart form. */
  content: Buffer = Buffer.alloc(0);
  readonly #ctx: Context;
  readonly #overrides = new Map<string, string[]>();
  #rawPathParams: Record<string, string> = {};
  #basePath = '';
  #files = new Map<string, File>();
  #fault?: () => Failure;
  #hasReadBody = false;

  constructor(ctx: Context, path: string, origin: RequestOrigin) {
    this.#ctx = ctx;
    this.path = path;
    this.remoteIp = origin.remoteIp;
    this.viaTrustedProxy = origin.viaTrustedProxy;
    this.query = this.#accept(parseUrlEncoded(ctx.querystring));
    if (!decodePercent(path).isText) this.#fault = () => failure('The address is not valid UTF-8.');
  }

  get method(): string {
    return this.#ctx.method;
  }

  /** Whether the method is one that changes nothing. */
  get isSafe(): boolean {
    return ['GET', 'HEAD', 'OPTIONS'].includes(this.method);
  }

  get queryString(): string {
    return this.#ctx.querystring;
  }

  /** The decoded segments of the path below the application's own. */
  get pathInfo(): string[] {
    const segments = this.path.slice(this.#basePath.length).split('/').filter(Boolean);
    return segments.map((segment) => decodePercent(segment).text);
  }

  /** The segment at an index, counted from the end if negative, or the one after a named segment. */
  pathPart(which: number | string): string | undefined {
    const parts = this.pathInfo;
    if (typeof which === 'number') return parts.at(which);
    return parts.includes(which) ? parts[parts.indexOf(which) + 1] : undefined;
  }

  /** What is wrong with the request itself. The kernel refuses it before any handler runs. */
  get fault(): Failure | undefined {
    return this.#fault?.();
  }

  param(name: string): string | undefined {
    return this.params(name).at(-1);
  }

  /** Every value of a repeated parameter. */
  params(name: string): string[] {
    const source = this.form.has(name) ? this.form : this.query;
    return this.#overrides.get(name) ?? source.getAll(name);
  }

  /** A parameter of the path as it was sent, for modes to which `%2F` and `/` differ. */
  rawPathParam(name: string): string | undefined {
    return this.#rawPathParams[name];
  }

  paramHash(): Record<string, string> {
    const names = [...this.query.keys(), ...this.form.keys(), ...this.#overrides.keys()];
    const pairs = names.map((name) => [name, this.param(name)]);
    return Object.fromEntries(pairs.filter(([, value]) => value !== undefined));
  }

  setParam(name: string, value: string): void {
    this.#overrides.set(name, [value]);
  }

  deleteParam(name: string): void {
    this.#overrides.set(name, []);
  }

  /** An upload. It is on disk, and can be read until the answer has been sent. */
  file(name: string): File | undefined {
    return this.#files.get(name);
  }

  json(): Result<{ value: unknown }> {
    try {
      return { value: JSON.parse(new TextDecoder('utf-8', { fatal: true }).decode(this.content)) };
    } catch {
      return failure('The request’s body is not valid JSON.');
    }
  }

  getHeader(name: string): string | undefined {
    return this.#ctx.get(name) || undefined;
  }

  get headers(): Context['headers'] {
    return this.#ctx.headers;
  }

  /** Best first. */
  get acceptedLanguages(): string[] {
    return this.#ctx.acceptsLanguages().slice(0, 20);
  }

  cookies(): Map<string, string> {
    const pairs = [...(this.getHeader('cookie') ?? '').matchAll(/(?<![^=;\s])([^=;\s]+)=([^;]*)/g)];
    return new Map(pairs.map(([, name = '', value = '']) => [name, decodePercent(value).text]));
  }

  cookieVal(name: string): string | undefined {
    return this.cookies().get(name);
  }

  /** For the kernel: notes where the router found the request to belong. */
  useRoute(basePath: string, rawParams: Record<string, string>): void {
    this.#basePath = basePath;
    this.#rawPathParams = rawParams;
    for (const [name, raw] of Object.entries(rawParams))
      this.setParam(name, decodePercent(raw).text);
  }

  /** For the kernel: reads the body, once. What goes wrong becomes `fault`. */
  async readBody(maxSize: number): Promise<void> {
    if (this.isSafe || this.#hasReadBody) return;
    this.#hasReadBody = true;
    try {
      await (this.#ctx.is('multipart') ? this.#readMultipart(maxSize) : this.#readWhole(maxSize));
    } catch (error) {
      // The rest is discarded, or a client that is still sending would never read the answer.
      this.#ctx.req.resume();
      this.#fault = () => refusalOfBody(error, maxSize);
    }
  }

  async #readWhole(maxSize: number): Promise<void> {
    const length = this.getHeader('content-length');
    this.content = await readRawBody(this.#ctx.req, { limit: maxSize, length });
    if (this.#ctx.is('urlencoded')) {
      this.form = this.#accept(parseUrlEncoded(this.content.toString('latin1')));
    }
  }

  async #readMultipart(maxSize: number): Promise<void> {
    const { req, res } = this.#ctx;
    const contentType = this.getHeader('content-type') ?? '';
    const folder = await mkdtemp(join(tmpdir(), 'rubric-upload-'));
    try {
      const parsed = await parseMultipart(atMost(maxSize, req), contentType, folder);
      this.form = this.#accept(parsed);
      this.#files = parsed.files;
    } finally {
      // Nobody is left to tell if this fails, and the system clears its temporary files anyway.
      finished(res, () => rm(folder, { recursive: true, force: true }).catch(() => {}));
    }
  }

  #accept({ fields, malformed }: ParsedForm): URLSearchParams {
    if (malformed !== undefined) {
      this.#fault = () =>
        failure('The field “[_1]” is not valid UTF-8 text.', malformed).forField(malformed);
    }
    if (fields.length > MAX_FIELDS) {
      this.#fault = () =>
        failure('The request has more than [numf,_1] fields.', MAX_FIELDS).withStatus(413);
    }
    return new URLSearchParams(fields);
  }
}

function refusalOfBody(error: unknown, maxSize: number): Failure {
  if (error instanceof TooManyFiles) {
    return failure('The request has more than [numf,_1] files.', MAX_FILES).withStatus(413);
  }
  return (error as { status?: number }).status === 413
    ? failure('The request is larger than [numf,_1] bytes.', maxSize).withStatus(413)
    : failure('The request’s body is malformed.');
}

/** Fails as `readRawBody` does, and likewise leaves the connection open for the answer. */
async function* atMost(maxSize: number, request: IncomingMessage): AsyncGenerator<Buffer> {
  const tooLarge = () => Object.assign(new RangeError('The body is too large.'), { status: 413 });
  if (Number(request.headers['content-length']) > maxSize) throw tooLarge();
  let size = 0;
  for await (const chunk of request.iterator({ destroyOnReturn: false })) {
    size += chunk.length;
    if (size > maxSize) throw tooLarge();
    yield chunk;
  }
}
