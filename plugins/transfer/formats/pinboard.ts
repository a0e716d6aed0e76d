import { phrase, type Rubric, translate } from 'rubric-cms';
import type { Entry } from 'rubric-cms/plugins/rubric';
import { addressOf, type ExportFormat } from '../exporting/export-format.ts';
import { jsonArray } from '../exporting/json-array.ts';
import { type Bookmark, bookmarkFormat } from '../importing/bookmark-format.ts';
import { itemsOfLists, type JsonPath, textOf } from '../reading/json-lists.ts';
import { elementsNamed } from '../reading/xml-elements.ts';
import { isPrivateUnless, readFlag } from '../vocabulary/flags.ts';
import { isSecretTag, toPinboardPost } from '../vocabulary/pinboard-post.ts';
import { splitTags } from '../vocabulary/tag-words.ts';

function toBookmark(post: Record<string, unknown>, place: string): Bookmark {
  const words = [post.tags ?? post.tag].flat().map(textOf);
  const tags = splitTags(words.join(' ').replaceAll(',', ' '));
  const text = textOf(post.extended) || undefined;
  const isNote = readFlag(textOf(post.note));
  const bookmark: Bookmark = {
    place,
    ...(isNote ? { url: null, body: text } : { url: textOf(post.href), description: text }),
    // Pinboard writes `false` for a title that it lacks.
    title: textOf(post.description || undefined),
    tags,
    created: textOf(post.time),
    isPrivate: isPrivateUnless(textOf(post.shared)) ?? readFlag(textOf(post.private)),
    isUnread: readFlag(textOf(post.toread)),
  };
  if (bookmark.isPrivate || !tags.some(({ name }) => isSecretTag(name))) return bookmark;
  const warning = translate('It has a tag that Pinboard keeps secret, so it was made private.');
  return { ...bookmark, isPrivate: true, warnings: [warning] };
}

/** The export is a bare list, and some answers of the API wrap one. */
const isListOfPosts = (path: JsonPath) => ['', 'posts'].includes(path.join());

export const pinboardJson = bookmarkFormat({
  label: phrase('Pinboard JSON'),
  detect: ({ headText }) =>
    /^\s*\[\s*\]\s*$/.test(headText) ||
    (/^\s*(\[|\{.*"posts"\s*:)/s.test(headText) && /"href"\s*:/.test(headText)),
  async *scan(source, warn) {
    for await (const { fields, index } of itemsOfLists(source.text(warn), isListOfPosts)) {
      yield toBookmark(fields, translate('record [_1]', index + 1));
    }
  },
});

/** Delicious wrote the same. */
export const pinboardXml = bookmarkFormat({
  label: phrase('Pinboard XML'),
  detect: ({ headText }) => /^\s*(<[?!][^>]*>\s*)*<posts[\s/>]/.test(headText),
  async *scan(source, warn) {
    for await (const { attributes, line } of elementsNamed(source.text(warn), 'post')) {
      yield toBookmark(attributes, translate('line [_1]', line));
    }
  },
});

/** A post has one text, so it gets both of the entry's. */
function toExportedPost(entry: Entry, site: Rubric) {
  const description = [entry.description, entry.body].filter(Boolean).join('\n\n');
  const post = toPinboardPost({ ...entry, uri: addressOf(entry, site), description });
  return entry.uri === null ? { ...post, note: 'yes' } : post;
}

export const pinboardExport: ExportFormat = {
  label: phrase('Pinboard JSON'),
  description: phrase('For Pinboard, and for programs that read its exports.'),
  contentType: 'application/json',
  extension: 'json',
  async *write(batches, { site }) {
    yield* jsonArray(batches, (entry) => toExportedPost(entry, site));
    yield '\n';
  },
};
