import { hash } from 'node:crypto';
import type { Readable } from 'node:stream';
import type { Context } from 'koa';
import type { Urls } from '../site/urls.ts';

export type Body = string | Buffer | Readable;

export interface CookieOptions {
  /** Seconds. Without it the cookie ends with the browser's session, and 0 removes it. */
  maxAge?: number;
  path?: string;
  secure?: boolean;
  httpOnly?: boolean;
  sameSite?: 'strict' | 'lax' | 'none';
}

/** `redirect` sends the client to the `url` header property; `none` sends no headers of the mode's. */
export type HeaderType = 'header' | 'redirect' | 'none';

const HTML = 'text/html; charset=utf-8';

/** What will be sent. Nothing leaves before the post-run handlers have seen it. */
export class WebResponse {
  code = 200;
  /** The reason phrase. The default is the usual one for the code. */
  message?: string;
  contentType = HTML;
  headerType: HeaderType = 'header';
  body: Body = '';
  readonly #ctx: Context;
  readonly #urls: Urls;
  readonly #headers = new Headers();
  #redirectUrl = '';

  constructor(ctx: Context, urls: Urls) {
    this.#ctx = ctx;
    this.#urls = urls;
  }

  get isHtml(): boolean {
    return this.headerType === 'header' && this.contentType.startsWith('text/html');
  }

  /** Throws on a value that could break out of the header. */
  setHeader(name: string, value: string): void {
    if (name.toLowerCase() === 'content-type') this.contentType = value;
    else this.#headers.set(name, value);
  }

  /** Merges in headers, and gives all so far. `type`, `status` and `url` are special names. */
  headerProps(props: Record<string, string | number> = {}): Record<string, string> {
    for (const [name, value] of Object.entries(props)) {
      if (name === 'type') this.contentType = String(value);
      else if (name === 'status') this.code = Number(value);
      else if (name === 'url') this.#redirectUrl = String(value);
      else this.setHeader(name, String(value));
    }
    const url: Record<string, string> = this.#redirectUrl ? { url: this.#redirectUrl } : {};
    return { ...Object.fromEntries(this.#headers), type: this.contentType, ...url };
  }

  bakeCookie(name: string, value: string, options: CookieOptions = {}): void {
    const { maxAge, ...attributes } = options;
    this.#ctx.cookies.set(name, maxAge === 0 ? null : encodeURIComponent(value), {
      path: `${this.#urls.prefix}/`,
      secure: this.#urls.isSecure,
      sameSite: 'lax',
      httpOnly: true,
      signed: false,
      maxAge: maxAge ? maxAge * 1000 : undefined,
      ...attributes,
    });
  }

  /** Lets this page's forms lead to other sites, by their action or by a redirect. */
  allowFormsToLeave(): void {
    const policy = String(this.#ctx.response.get('Content-Security-Policy'));
    this.setHeader('Content-Security-Policy', policy.replace(/form-action [^;]*;?/, ''));
  }

  /** Forgets what a handler that then failed had set. */
  reset(): void {
    for (const name of [...this.#headers.keys()]) this.#headers.delete(name);
    Object.assign(this, { code: 200, message: undefined, contentType: HTML, headerType: 'header' });
  }

  /** For the kernel. A successful GET gets an ETag, and 304 if the client has that version. */
  send(): void {
    const ctx = this.#ctx;
    ctx.status = this.code;
    if (this.headerType === 'none') {
      ctx.body = this.body;
      ctx.remove('Content-Type');
      return;
    }

    ctx.set({ 'Cache-Control': 'private, no-cache', Vary: 'Cookie, Accept-Language' });
    ctx.set(Object.fromEntries(this.#headers));
    if (this.headerType === 'redirect') {
      ctx.status = this.code >= 300 && this.code < 400 ? this.code : 302;
      ctx.set('Location', this.#redirectUrl.toWellFormed().replace(/[^!-~]+/g, encodeURIComponent));
    }
    if (this.message) ctx.message = this.message;
    ctx.set('Content-Type', this.contentType);
    const body = typeof this.body === 'string' ? Buffer.from(this.body) : this.body;
    const { message } = ctx;
    ctx.body = body;
    ctx.message = message;

    if (ctx.status === 200 && Buffer.isBuffer(body) && ['GET', 'HEAD'].includes(ctx.method)) {
      ctx.etag ||= hash('sha1', body, 'base64url');
      if (ctx.fresh) ctx.status = 304;
    }
  }
}
