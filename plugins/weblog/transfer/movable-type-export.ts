import { escapeHtml, PLAIN_TEXT, phrase, singleLine } from 'rubric-cms';
import {
  type Entry,
  hasTag,
  isListed,
  isSystemTag,
  markupOf,
  mayView,
  SYSTEM_TAGS,
} from 'rubric-cms/plugins/rubric';
import type { ExportFormat } from 'rubric-cms/plugins/transfer';
import { timeZoneOf } from '../blogs/blog.ts';
import { Blogs } from '../blogs/blogs.ts';
import { type PostDetails, readDetails } from '../posts/details.ts';
import { HTML_WITH_BREAKS, markupToMovableType, splitExtended } from '../posts/markup.ts';
import { Slugs } from '../posts/slugs.ts';
import { commentStores, type PortableComment } from './comment-store.ts';
import { formatDate, formatTagList } from './movable-type-fields.ts';

type Fields = Record<string, string | false | null | undefined>;

interface Exported extends PostDetails {
  entry: Entry;
  slug?: string;
  comments: PortableComment[];
}

function fieldLines(fields: Fields): string {
  const present = Object.entries(fields).filter(([, value]) => value);
  return present.map(([key, value]) => `${key}: ${singleLine(value as string)}\n`).join('');
}

/** A line that would end the section gets one more hyphen, which in Markdown means the same. */
function section(label: string, text: string, fields: Fields = {}): string {
  const safe = text.replace(/\r\n?/g, '\n').replace(/^(-{5}|-{8})([ \t]*)$/gm, '$1-$2');
  return `${label}:\n${fieldLines(fields)}${safe}\n-----\n`;
}

/** Comments and excerpts are HTML in this format. */
function asHtml(text: string): string {
  return escapeHtml(text).replaceAll('&#39;', "'").replaceAll('&quot;', '"');
}

function commentSection(
  { author, email, ip, url, created, text }: PortableComment,
  timeZone: string,
): string {
  // A text that starts like a field would be read as one.
  const body = asHtml(text).replace(/^([A-Z ]+):/, '$1&#58;');
  const fields = {
    AUTHOR: author,
    EMAIL: email,
    IP: ip,
    URL: url,
    DATE: formatDate(created, timeZone),
  };
  return section('COMMENT', body, fields);
}

function writeEntry({ entry, slug, comments, ...details }: Exported, timeZone: string): string {
  const isPublic = mayView(undefined, entry);
  const isPrivate = entry.status === 'published' && !isPublic;
  const isPlain = markupOf(entry) === PLAIN_TEXT;
  const [body, extended] = isPlain
    ? [asHtml(entry.body ?? ''), '']
    : splitExtended(entry.body ?? '');
  const tags = entry.tags.filter(({ name }) => !isSystemTag(name));
  const names = tags.map(({ name, value }) => (value === null ? name : `${name}:${value}`));
  if (!isListed(entry)) names.push(SYSTEM_TAGS.nolist);
  if (!isPrivate && hasTag(entry.tags, SYSTEM_TAGS.private)) names.push(SYSTEM_TAGS.private);
  const hidden =
    entry.status === 'scheduled' && !names.includes(SYSTEM_TAGS.private) ? 'Future' : 'Draft';
  const header = fieldLines({
    AUTHOR: entry.userName,
    TITLE: entry.title,
    BASENAME: slug ?? details.wantedSlug,
    STATUS: isPublic ? 'Publish' : hidden,
    'ALLOW COMMENTS': details.allowComments ? '1' : '0',
    'CONVERT BREAKS': markupToMovableType(isPlain ? HTML_WITH_BREAKS : markupOf(entry)),
    DATE: formatDate(entry.created, timeZone),
    TAGS: formatTagList(names),
    // Movable Type passes over these three.
    LINK: entry.uri,
    CLASS: details.isPage && 'page',
    PRIVATE: isPrivate && '1',
  });
  return [
    `${header}-----\n`,
    section('BODY', body),
    extended && section('EXTENDED BODY', extended),
    entry.description ? section('EXCERPT', asHtml(entry.description)) : '',
    ...comments.map((comment) => commentSection(comment, timeZone)),
    '--------\n',
  ].join('');
}

/** The format has no time zones, so dates are in that of the user's first blog, which also gives the slugs. */
export const movableTypeExport: ExportFormat = {
  label: phrase('Movable Type export'),
  description: phrase('For Movable Type, WordPress and other blog tools.'),
  contentType: 'text/plain; charset=utf-8',
  extension: 'txt',
  async *write(batches, { site, user }) {
    const blogs = await site.instanceOf(Blogs).of(user);
    const timeZone = timeZoneOf(site, blogs[0]);
    for await (const entries of batches) {
      const ids = entries.map(({ id }) => id);
      const detailsOf = await readDetails(site.db, ids);
      const slugs = await Promise.all(blogs.map((blog) => site.instanceOf(Slugs).of(blog, ids)));
      const comments = await site.registry(commentStores).items()[0]?.read(ids);
      for (const entry of entries) {
        const slug = slugs.map((inBlog) => inBlog.get(entry.id)).find(Boolean);
        yield writeEntry(
          { ...detailsOf(entry.id), entry, slug, comments: comments?.get(entry.id) ?? [] },
          timeZone,
        );
      }
    }
  },
};
