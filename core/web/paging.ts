import { queryString } from '../site/urls.ts';
import type { App } from './app.ts';

/** What the `pager` template shows. */
export interface Pager {
  page: number;
  pages: number;
  previousUrl?: string;
  nextUrl?: string;
}

/** The link of the page in hand with some parameters changed. Undefined removes one. */
export function currentUriWith(
  app: App,
  changes: Record<string, string | number | undefined>,
): string {
  const { path, query } = app.request;
  return app.site.urls.to(path) + queryString({ ...Object.fromEntries(query), ...changes });
}

/** Links that keep the rest of the query. From beyond the end, "previous" is the last page. */
export function pagerFor(app: App, page: number, pages: number): Pager {
  const linkTo = (target: number) => currentUriWith(app, { page: target > 1 ? target : undefined });
  return {
    page,
    pages,
    previousUrl: page > 1 ? linkTo(Math.min(page - 1, pages)) : undefined,
    nextUrl: page < pages ? linkTo(page + 1) : undefined,
  };
}
