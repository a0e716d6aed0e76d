import { decodeHTML } from 'entities/decode';
import { decodePercent, now, translate } from 'rubric-cms';
import type { EntryStatus } from 'rubric-cms/plugins/rubric';
import { type ImportRecord, parseTime } from 'rubric-cms/plugins/transfer';
import { fromLocalTime } from '../blogs/local-time.ts';
import { HTML_WITH_BREAKS } from '../posts/markup.ts';
import type { PortableComment } from './comment-store.ts';
import { type Destination, htmlToText } from './imported-posts.ts';
import { type Element, itemsOf } from './wxr-items.ts';

export { itemsOf as splitRecords };

const STATUSES = new Map<string, EntryStatus>([
  ['publish', 'published'],
  ['private', 'published'],
  ['future', 'scheduled'],
]);
const COMMENT_STATUSES = new Map<string, PortableComment['status']>([
  ['1', 'approved'],
  ['0', 'pending'],
]);
const NOT_TAGS = ['post_format', 'nav_menu', 'author'];

function textIn(element: Element, name: string): string {
  return element.children.find((child) => child.name === name)?.text.trim() ?? '';
}

/** Drafts have zeros for the time in UTC, and then the local one is all there is. */
function timeIn(element: Element, name: string, timeZone: string): number | undefined {
  const local = textIn(element, name);
  const isSet = (text: string) => text !== '' && !text.startsWith('0000');
  const utc = textIn(element, `${name}_gmt`);
  if (isSet(utc)) return parseTime(utc);
  return isSet(local) ? fromLocalTime(local, timeZone) : undefined;
}

function toComment(comment: Element, timeZone: string, fallbackTime: number): PortableComment {
  const field = (name: string) => textIn(comment, `wp:comment_${name}`);
  return {
    author: decodeHTML(field('author')),
    email: field('author_email'),
    url: field('author_url'),
    ip: field('author_IP'),
    text: htmlToText(field('content')),
    created: timeIn(comment, 'wp:comment_date', timeZone) ?? fallbackTime,
    status: COMMENT_STATUSES.get(field('approved')) ?? 'junk',
  };
}

const CAPTIONED_IMAGE =
  /\[caption\b[^[\]]*\]\s*((?:<a\s[^<>]*>)?<img\s[^<>]*>(?:<\/a>)?)([^[]*)\[\/caption\]/g;

/** WordPress's classic editor wraps every image that has a caption in a shortcode. */
function withFigures(html: string): string {
  return html.replace(CAPTIONED_IMAGE, (whole, image: string, words: string) => {
    const caption = words.trim() || /\scaption="([^"]*)"/.exec(whole)?.[1];
    return `<figure>${image}${caption ? `<figcaption>${caption}</figcaption>` : ''}</figure>`;
  });
}

function reasonToSkip(item: Element): string | undefined {
  const type = textIn(item, 'wp:post_type') || 'post';
  if (item.isCutOff) return translate('The file ends in the middle of it.');
  if (type !== 'post' && type !== 'page')
    return translate('It is of the type “[_1]”, not a post or a page.', type);
  const isDiscarded = ['trash', 'auto-draft'].includes(textIn(item, 'wp:status'));
  return isDiscarded ? translate('It had been discarded.') : undefined;
}

function toRecord(item: Element, number: number, destination: Destination): ImportRecord {
  const { timeZone } = destination;
  const place = translate('item [_1]', String(number));
  const title = decodeHTML(textIn(item, 'title'));
  const skip = reasonToSkip(item);
  if (skip) return { place, entry: { title }, skip };

  const named = (name: string) => item.children.filter((child) => child.name === name);
  const body = withFigures(textIn(item, 'content:encoded'));
  const status = textIn(item, 'wp:status');
  const created = timeIn(item, 'wp:post_date', timeZone) ?? parseTime(textIn(item, 'pubDate'));
  const hasPassword = textIn(item, 'wp:post_password') !== '';
  return destination.toRecord({
    place,
    title,
    description: htmlToText(textIn(item, 'excerpt:encoded')),
    body,
    markup: HTML_WITH_BREAKS,
    tags: named('category')
      .filter(({ attributes }) => !NOT_TAGS.includes(attributes.domain ?? ''))
      .map(({ text }) => decodeHTML(text.trim())),
    status: STATUSES.get(status) ?? 'draft',
    isPrivate: status === 'private' || hasPassword,
    created,
    modified: timeIn(item, 'wp:post_modified', timeZone),
    slug: decodePercent(textIn(item, 'wp:post_name')).text,
    isPage: textIn(item, 'wp:post_type') === 'page',
    allowComments: textIn(item, 'wp:comment_status') !== 'closed',
    comments: named('wp:comment').map((comment) => toComment(comment, timeZone, created ?? now())),
    warnings: hasPassword ? [translate('It had a password, so it is now private.')] : [],
  });
}

export async function* readRecords(
  text: AsyncIterable<string>,
  destination: Destination,
): AsyncGenerator<ImportRecord> {
  let number = 0;
  const onEarlyEnd = () =>
    destination.warn(translate('The file ends too early, so posts may be missing.'));
  for await (const item of itemsOf(text, onEarlyEnd)) yield toRecord(item, ++number, destination);
}
