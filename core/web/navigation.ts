import { Service } from '../site/service.ts';
import { type QueryArgs, queryString } from '../site/urls.ts';
import { escapeHtml } from '../text/escape.ts';
import { type Breadcrumb, currentExchange } from './exchange.ts';
import type { ModeParam } from './run-modes.ts';

export interface UriOptions {
  mode?: string;
  args?: QueryArgs;
}

export interface RedirectOptions {
  status?: number;
  /** Send a page with a meta refresh in place of a 302. */
  useMeta?: boolean;
}

/** The part of an application that makes addresses and leads from one page to the next. */
export class Navigation extends Service {
  /** Where the application is mounted within the site, such as `/admin`. */
  basePath = '';
  modeParam: ModeParam = '__mode';
  /** The parameters that make up a page's state, and so go into its return arguments. */
  stateParams: string[] = [];

  /** The name of the parameter that names a mode. */
  get modeParamName(): string {
    const { modeParam } = this;
    if (typeof modeParam === 'string') return modeParam;
    return (typeof modeParam === 'object' && modeParam.param) || '__mode';
  }

  /** `https://example.org` */
  get base(): string {
    return this.site.urls.origin;
  }

  /** The application's own link, ending in a slash. */
  get path(): string {
    return this.site.urls.to(`${this.basePath}/`);
  }

  /** The link of the page in hand. */
  get currentUri(): string {
    const { path, queryString: query } = currentExchange().request;
    return this.site.urls.to(path) + (query && `?${query}`);
  }

  /** `?__mode=go&this=that` */
  uriParams({ mode, args }: UriOptions = {}): string {
    return queryString({ [this.modeParamName]: mode, ...args });
  }

  uri(options?: UriOptions): string {
    return this.path + this.uriParams(options);
  }

  /** The URL is trusted. Pass a visitor's through `site.urls.withinSite` first. */
  redirect(url: string, { status = 302, useMeta = false }: RedirectOptions = {}): string {
    const { response } = currentExchange();
    if (useMeta) {
      const target = escapeHtml(url);
      const refresh = `<meta http-equiv="refresh" content="0;url=${target}">`;
      return `<!doctype html>\n${refresh}\n<title>${target}</title>\n<a href="${target}">${target}</a>\n`;
    }
    response.headerType = 'redirect';
    response.headerProps({ url, status });
    return '';
  }

  /** Redirects to a path within the site, whose page shows `notice` once. */
  redirectTo(path: string, notice?: string): string {
    if (notice) currentExchange().session.addNotice(notice);
    return this.redirect(this.site.urls.to(path));
  }

  /** Where to go when an action is done: a query string for this application, or a link. */
  get returnArgs(): string {
    const { returnArgs, request } = currentExchange();
    return returnArgs ?? request.param('return_args') ?? '';
  }

  set returnArgs(args: string) {
    currentExchange().returnArgs = args;
  }

  /** Return arguments that lead back to the page in hand. */
  makeReturnArgs(): string {
    const { request, mode } = currentExchange();
    if (request.pathInfo.length > 0 || this.stateParams.length === 0) return this.currentUri;
    const state = this.stateParams.map((name) => [name, request.param(name)]);
    return this.uriParams({ mode: mode?.name, args: Object.fromEntries(state) }).slice(1);
  }

  addReturnArg(args: QueryArgs): void {
    const url = new URL(this.returnUri, this.base);
    for (const [name, value] of new URLSearchParams(queryString(args)))
      url.searchParams.set(name, value);
    this.returnArgs = url.pathname === this.path ? url.search.slice(1) : url.pathname + url.search;
  }

  /** Never leads off the site, whatever the return arguments are. */
  get returnUri(): string {
    const args = this.returnArgs;
    const target = args.startsWith('/') ? args : this.path + (args && `?${args}`);
    return this.site.urls.withinSite(target) ?? this.path;
  }

  callReturn(): string {
    return this.redirect(this.returnUri);
  }

  get breadcrumbs(): readonly Breadcrumb[] {
    return currentExchange().breadcrumbs;
  }

  /** `name` is text, already translated. The last crumb is the page itself and needs no link. */
  addBreadcrumb(name: string, uri?: string): void {
    currentExchange().breadcrumbs.push({ name, uri });
  }
}
