import { hostname } from 'node:os';
import type { Config } from '../config/kernel-settings.ts';

export type QueryArgs = Record<string, string | number | null | undefined>;

/** `?a=1&b=2`, or nothing. Null and undefined values are left out. */
export function queryString(args?: QueryArgs): string {
  if (!args) return '';
  const query = new URLSearchParams();
  for (const [name, value] of Object.entries(args)) {
    if (value !== null && value !== undefined) query.set(name, String(value));
  }
  return query.size === 0 ? '' : `?${query}`;
}

/** The site's addresses. They come from the configuration, never from a request's Host header. */
export class Urls {
  readonly #config: Config;
  readonly #prefix: string;
  #root: URL;

  constructor(config: Config) {
    this.#config = config;
    this.#root = this.#rootFor(config.port);
    this.#prefix = this.#root.pathname.replace(/\/+$/, '');
  }

  /** `https://example.org` */
  get origin(): string {
    return this.#root.origin;
  }

  /** `/links` for a site under a sub-path, and otherwise empty. */
  get prefix(): string {
    return this.#prefix;
  }

  get isSecure(): boolean {
    return this.#root.protocol === 'https:';
  }

  /** With `port: 0`, the address is not known until the server listens. */
  usePort(port: number): void {
    this.#root = this.#rootFor(port);
  }

  /** A link for a page: `/entries` becomes `/links/entries`. */
  to(path: string, args?: QueryArgs): string {
    return this.prefix + path + queryString(args);
  }

  /** A link for mail and feeds. */
  absolute(path: string, args?: QueryArgs): string {
    return this.origin + this.to(path, args);
  }

  /** Gives a visitor's `target` as a link if it stays within the site, and otherwise undefined. */
  withinSite(target: string | undefined): string | undefined {
    const url = target ? URL.parse(target, this.absolute('/')) : null;
    if (!url || url.origin !== this.origin || url.pathname.startsWith('//')) return undefined;
    const isInside = `${url.pathname}/`.startsWith(`${this.prefix}/`);
    return isInside ? url.pathname + url.search + url.hash : undefined;
  }

  #rootFor(port: number): URL {
    const { uri_root, host } = this.#config;
    if (uri_root) return new URL(uri_root);
    const name = ['0.0.0.0', '::'].includes(host) ? hostname() : host;
    return new URL(`http://${name.includes(':') ? `[${name}]` : name}:${port}`);
  }
}
