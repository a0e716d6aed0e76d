import { hash } from 'node:crypto';
import { isoTime } from 'rubric-cms';
import { type Entry, uriHash } from 'rubric-cms/plugins/rubric';
import { flagsOf } from './flags.ts';
import { TagWords } from './tag-words.ts';

export type PinboardPost = ReturnType<typeof toPinboardPost>;

export const pinboardTags = new TagWords('_');

/** Pinboard shows such a tag only to its owner. Here that takes a private entry. */
export function isSecretTag(word: string): boolean {
  return word.startsWith('.');
}

/** An entry as Pinboard's export and API give it. Clients need every field, as a string. */
export function toPinboardPost(entry: Entry) {
  const { isPrivate, isUnread } = flagsOf(entry);
  const href = entry.uri ?? '';
  const post = {
    href,
    description: entry.title,
    extended: entry.description || entry.body || '',
    hash: uriHash(href),
    time: isoTime(entry.created),
    shared: isPrivate ? 'no' : 'yes',
    toread: isUnread ? 'yes' : 'no',
    tags: pinboardTags.spellAll(entry.tags).join(' '),
  };
  return { ...post, meta: hash('md5', JSON.stringify(post)) };
}
