import { decodePercent, queryString, type Rubric } from 'rubric-cms';
import { separatePathTags } from '../tags/tag-string.ts';
import { constraints } from './constraints.ts';
import type { Criteria } from './entry-search.ts';

/** A path's segments, still percent-encoded. A trailing slash adds none. */
export function segmentsOf(rawPath = ''): string[] {
  const trimmed = rawPath.replace(/\/$/, '');
  return trimmed === '' ? [] : trimmed.split('/');
}

/** After `/~USER/`, an odd number of segments starts with a tag string. */
export function withLeadingTags(segments: string[]): string[] {
  return segments.length % 2 === 1 ? ['tags', ...segments] : segments;
}

/** Reads `name/value` pairs, then the query string, which wins. The last of a repeated name wins. */
export function readCriteria(site: Rubric, segments: string[], query: URLSearchParams): Criteria {
  const registry = site.registry(constraints);
  const criteria: Criteria = new Map();
  for (let index = 0; index < segments.length; index += 2) {
    const name = decodePercent(segments[index] ?? '').text;
    const raw = segments[index + 1] ?? '';
    criteria.set(
      name,
      decodePercent(registry.get(name)?.takesTags ? separatePathTags(raw) : raw).text,
    );
  }
  for (const [name, value] of query) {
    if (registry.get(name)) criteria.set(name, value);
  }
  return criteria;
}

// Proxies decode or refuse an escaped slash or plus in a path, and browsers drop dot segments.
const UNSAFE_IN_PATH = /[/\\+"%]|^\.{0,2}$/;
const ALWAYS_IN_QUERY = ['q', 'uri'];

/** The path, within the site, that lists the entries which meet the criteria. */
export function listingPath(criteria: Iterable<[string, string]>): string {
  let inQuery: Record<string, string> | undefined;
  let path = '/entries';
  for (const [name, value] of criteria) {
    if (UNSAFE_IN_PATH.test(value) || ALWAYS_IN_QUERY.includes(name)) {
      inQuery = { ...inQuery, [name]: value };
    } else if (/^\w+$/.test(name + value)) {
      path += `/${name}/${value}`;
    } else {
      const encoded = encodeURIComponent(value).replace(/%3A|%40/g, decodeURIComponent);
      path += `/${encodeURIComponent(name)}/${name.endsWith('tags') ? encoded.replaceAll('%20', '+') : encoded}`;
    }
  }
  return inQuery ? path + queryString(inQuery) : path;
}
