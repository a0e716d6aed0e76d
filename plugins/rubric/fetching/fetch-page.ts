import { failed, failure, type HttpRequest, type Result, type Rubric } from 'rubric-cms';

export interface FetchedPage {
  /** Where the page came from, after any redirects. */
  url: string;
  html: string;
}

export interface PageDetails {
  /** Each is empty where the page does not say. */
  title: string;
  description: string;
}

/** The status of the failure for a link that leads to something other than a web page. */
export const NOT_A_PAGE = 415;

const HTML_TYPES = ['text/html', 'application/xhtml+xml'];
const ACCEPT = `${HTML_TYPES.join(', ')}, */*;q=0.1`;
const HEAD_LIMITS = { timeout: 10, maxSize: 1_048_576 };

/** A web page, decoded. One that is longer than the size limit is cut short. */
export async function fetchPage(
  site: Rubric,
  uri: string,
  limits: Pick<HttpRequest, 'timeout' | 'maxSize'> = {},
): Promise<Result<FetchedPage>> {
  const response = await site.http.fetch(uri, {
    ...limits,
    truncate: true,
    headers: { accept: ACCEPT },
  });
  if (failed(response)) return response;
  const { status, headers, body, url } = response;
  if (status >= 300)
    return failure('The site answered with status [_1].', String(status)).withStatus(502);

  const contentType = headers['content-type'] ?? '';
  const isHtml = contentType
    ? HTML_TYPES.some((type) => contentType.toLowerCase().startsWith(type))
    : /^\W*</.test(body.toString('latin1', 0, 100));
  if (!isHtml) return failure('The link does not lead to a web page.').withStatus(NOT_A_PAGE);
  // Loaded on first use, like the parser below, because most commands never fetch anything.
  const { decodePage } = await import('./decoding.ts');
  return { url, html: decodePage(body, contentType) };
}

/** The title and the description that a page gives itself, fit to be an entry's. */
export async function fetchPageDetails(site: Rubric, uri: string): Promise<Result<PageDetails>> {
  const page = await fetchPage(site, uri, {
    timeout: Math.min(HEAD_LIMITS.timeout, site.config.http_timeout),
    maxSize: Math.min(HEAD_LIMITS.maxSize, site.config.http_max_size),
  });
  if (failed(page)) return page;
  const { readHead } = await import('./page-head.ts');
  return readHead(page.html);
}
