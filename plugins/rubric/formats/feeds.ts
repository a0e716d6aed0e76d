import { escapeHtml, isoTime, type Rubric, xml } from 'rubric-cms';
import { bodyHtml } from '../entries/body.ts';
import type { Entry } from '../storage/entry.ts';
import { isSystemTag } from '../tags/tags.ts';
import { type ListingFormat, permalink, targetOf } from './listing-format.ts';

function contentHtml(site: Rubric, entry: Entry): string {
  const description = entry.description ? `<p><em>${escapeHtml(entry.description)}</em></p>` : '';
  return description + bodyHtml(site, entry);
}

function tagNames(entry: Entry): string[] {
  return entry.tags.map((tag) => tag.name).filter((name) => !isSystemTag(name));
}

function rssItem(site: Rubric, entry: Entry) {
  return xml(
    'item',
    { 'rdf:about': permalink(site, entry) },
    xml('title', {}, entry.title),
    xml('link', {}, targetOf(site, entry)),
    xml('description', {}, contentHtml(site, entry)),
    xml('dc:date', {}, isoTime(entry.created)),
    xml('dc:creator', {}, entry.userName),
    ...tagNames(entry).map((name) => xml('dc:subject', {}, name)),
  );
}

/** RSS 1.0 with the Perl Rubric's item ids, so that subscribers see nothing twice after a move. */
export const rss: ListingFormat = {
  contentType: 'application/rss+xml',
  feedName: 'RSS',
  write({ title, pageUrl, selfUrl, entries }, site) {
    const namespaces = {
      xmlns: 'http://purl.org/rss/1.0/',
      'xmlns:rdf': 'http://www.w3.org/1999/02/22-rdf-syntax-ns#',
      'xmlns:dc': 'http://purl.org/dc/elements/1.1/',
    };
    const sequence = entries.map((entry) =>
      xml('rdf:li', { 'rdf:resource': permalink(site, entry) }),
    );
    const channel = xml(
      'channel',
      { 'rdf:about': selfUrl },
      xml('title', {}, `${site.config.basename}: ${title}`),
      xml('link', {}, pageUrl),
      xml('description', {}, title),
      xml('items', {}, xml('rdf:Seq', {}, ...sequence)),
    );
    return xml(
      'rdf:RDF',
      namespaces,
      channel,
      ...entries.map((entry) => rssItem(site, entry)),
    ).toDocument();
  },
};

function atomEntry(site: Rubric, entry: Entry) {
  return xml(
    'entry',
    {},
    xml('id', {}, permalink(site, entry)),
    xml('title', {}, entry.title),
    xml('link', { rel: 'alternate', href: targetOf(site, entry) }),
    entry.uri !== null && xml('link', { rel: 'related', href: permalink(site, entry) }),
    xml('published', {}, isoTime(entry.created)),
    xml('updated', {}, isoTime(entry.modified)),
    xml('author', {}, xml('name', {}, entry.userName)),
    ...tagNames(entry).map((term) => xml('category', { term })),
    xml('content', { type: 'html' }, contentHtml(site, entry)),
  );
}

export const atom: ListingFormat = {
  contentType: 'application/atom+xml',
  feedName: 'Atom',
  write({ title, pageUrl, selfUrl, entries }, site) {
    return xml(
      'feed',
      { xmlns: 'http://www.w3.org/2005/Atom' },
      xml('id', {}, pageUrl),
      xml('title', {}, `${site.config.basename}: ${title}`),
      xml('link', { rel: 'self', type: 'application/atom+xml', href: selfUrl }),
      xml('link', { rel: 'alternate', type: 'text/html', href: pageUrl }),
      xml('updated', {}, isoTime(Math.max(0, ...entries.map((entry) => entry.modified)))),
      xml('author', {}, xml('name', {}, site.config.basename)),
      ...entries.map((entry) => atomEntry(site, entry)),
    ).toDocument();
  },
};
