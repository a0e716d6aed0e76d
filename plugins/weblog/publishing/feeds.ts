import { escapeHtml, isoTime, xml } from 'rubric-cms';
import type { Blog } from '../blogs/blog.ts';
import type { PostView } from './post-views.ts';

export interface Feed {
  blog: Blog;
  url: string;
  language: string;
  /** Newest first. */
  posts: PostView[];
}

/** It has no date or slug in it, so a post that moves is not shown to subscribers again. */
function idOf({ url }: Feed, post: PostView): string {
  return `${url}#entry-${post.id}`;
}

function contentOf({ description, link, html }: PostView): string {
  const lead = description ? `<p><em>${escapeHtml(description)}</em></p>` : '';
  const source = link
    ? `<p><a href="${escapeHtml(link.url)}">${escapeHtml(link.host || link.url)}</a></p>`
    : '';
  return lead + html + source;
}

export function atomFeed(feed: Feed): string {
  const { blog, url, language, posts } = feed;
  const entries = posts.map((post) =>
    xml(
      'entry',
      { 'xml:base': post.url },
      xml('id', {}, idOf(feed, post)),
      xml('title', {}, post.title),
      xml('link', { rel: 'alternate', type: 'text/html', href: post.url }),
      post.link && xml('link', { rel: 'related', href: post.link.url }),
      xml('published', {}, post.isoDate),
      xml('updated', {}, isoTime(post.modified)),
      xml('author', {}, xml('name', {}, post.author.name)),
      ...post.tags.map(({ name }) => xml('category', { term: name })),
      xml('content', { type: 'html' }, contentOf(post)),
    ),
  );
  return xml(
    'feed',
    { xmlns: 'http://www.w3.org/2005/Atom', 'xml:lang': language },
    xml('id', {}, url),
    xml('title', {}, blog.name),
    blog.description && xml('subtitle', {}, blog.description),
    xml('link', { rel: 'self', type: 'application/atom+xml', href: `${url}atom.xml` }),
    xml('link', { rel: 'alternate', type: 'text/html', href: url }),
    xml('updated', {}, isoTime(Math.max(0, ...posts.map((post) => post.modified)))),
    ...entries,
  ).toDocument();
}

export function rssFeed(feed: Feed): string {
  const { blog, url, language, posts } = feed;
  const items = posts.map((post) =>
    xml(
      'item',
      {},
      xml('title', {}, post.title),
      xml('link', {}, post.url),
      xml('guid', { isPermaLink: 'false' }, idOf(feed, post)),
      xml('pubDate', {}, new Date(post.created * 1000).toUTCString()),
      xml('dc:creator', {}, post.author.name),
      ...post.tags.map(({ name }) => xml('category', {}, name)),
      xml('description', {}, contentOf(post)),
    ),
  );
  const channel = xml(
    'channel',
    {},
    xml('title', {}, blog.name),
    xml('link', {}, url),
    xml('description', {}, blog.description || blog.name),
    xml('language', {}, language),
    xml('atom:link', { rel: 'self', type: 'application/rss+xml', href: `${url}rss.xml` }),
    ...items,
  );
  const namespaces = {
    'xmlns:atom': 'http://www.w3.org/2005/Atom',
    'xmlns:dc': 'http://purl.org/dc/elements/1.1/',
  };
  return xml('rss', { version: '2.0', ...namespaces }, channel).toDocument();
}
