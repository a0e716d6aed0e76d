import { isoTime, type Page, xml } from 'rubric-cms';
import { encodePath } from '../blogs/blog.ts';
import type { Catalog } from './catalog.ts';
import { INDEX, MENU } from './lists.ts';
import { argumentsOf, numbers, SITEMAP, SITEMAP_LENGTH } from './sources.ts';

const NAMESPACE = { xmlns: 'http://www.sitemaps.org/schemas/sitemap/0.9' };

/** A large blog's `sitemap.xml` is an index of parts, so that an edit rewrites only one of them. */
export async function sitemapPages(
  catalog: Catalog,
  url: string,
  sources: string[],
): Promise<Page[]> {
  const count = Math.ceil((await catalog.listings.length(INDEX)) / SITEMAP_LENGTH);
  const parts = count > 1 ? numbers(1, count) : [];
  const wanted = argumentsOf(sources, SITEMAP).map(Number);
  const pages: Page[] = parts
    .filter((part) => wanted.includes(part))
    .map((part) => ({
      source: `${SITEMAP} ${part}`,
      path: `sitemap-${part}.xml`,
      render: () => sitemapPart(catalog, url, part),
    }));
  if (!sources.includes(SITEMAP)) return pages;
  const render = () => (parts.length > 0 ? sitemapIndex(url, parts) : sitemapPart(catalog, url, 1));
  return [...pages, { source: SITEMAP, path: 'sitemap.xml', render }];
}

function sitemapIndex(url: string, parts: number[]): string {
  const items = parts.map((part) =>
    xml('sitemap', {}, xml('loc', {}, `${url}sitemap-${part}.xml`)),
  );
  return xml('sitemapindex', NAMESPACE, ...items).toDocument();
}

async function sitemapPart(
  { listings, placements }: Catalog,
  url: string,
  part: number,
): Promise<string> {
  const standalone = part === 1 ? await listings.slice(MENU, 0, SITEMAP_LENGTH) : [];
  const posts = await listings.slice(INDEX, (part - 1) * SITEMAP_LENGTH, part * SITEMAP_LENGTH);
  const ids = [...standalone, ...posts].map(({ id }) => id);
  const placed = await placements.stored(ids);
  const items = ids
    .flatMap((id) => placed.get(id) ?? [])
    .map(({ path, modified }) =>
      xml('url', {}, xml('loc', {}, url + encodePath(path)), xml('lastmod', {}, isoTime(modified))),
    );
  return xml(
    'urlset',
    NAMESPACE,
    part === 1 && xml('url', {}, xml('loc', {}, url)),
    ...items,
  ).toDocument();
}
