// Other services' tags are plain words, where ours may have a value, spaces and commas.

import { isSystemTag, mergeTags, type Tag, tagKey } from 'rubric-cms/plugins/rubric';
import { type Flags, withFlags } from './flags.ts';

/** `rating:5` has a value. */
export function tagFromText(text: string): Tag {
  const [, name = text, value = null] = /^([^:]+):(.+)$/s.exec(text) ?? [];
  return { name, value };
}

export function tagToText({ name, value }: Tag): string {
  return value === null ? name : `${name}:${value}`;
}

/** Reads a list whose separator is the first of these that it holds, or else spaces. */
export function splitTags(list = '', separators = [',']): Tag[] {
  return splitAt(list, separators.find((each) => list.includes(each)) ?? /\s+/);
}

/** For a program whose tags may hold spaces, so that a list without a separator is one tag. */
export function splitPhrases(list = '', separators = [',']): Tag[] {
  return splitAt(list, separators.find((each) => list.includes(each)) ?? /\n/);
}

function splitAt(list: string, separator: string | RegExp): Tag[] {
  const names = list.split(separator).map((name) => name.trim());
  return names.filter(Boolean).map(tagFromText);
}

/** How one service spells tags. */
export class TagWords {
  /** Takes the place of spaces and commas. */
  readonly joiner: string;

  constructor(joiner: string) {
    this.joiner = joiner;
  }

  spell(tag: Tag): string {
    return tagToText(tag).replace(/[\s,]+/g, this.joiner);
  }

  /** Without the system tags. */
  spellAll(tags: Tag[]): string[] {
    return tags.filter((tag) => !isSystemTag(tag.name)).map((tag) => this.spell(tag));
  }

  matches(tag: Tag, word: string): boolean {
    return tagKey(this.spell(tag)) === tagKey(word);
  }

  /** What a client cannot see survives its edit: the system tags, and the true spelling of others. */
  replace(current: Tag[], words: string[], flags: Partial<Flags> = {}): Tag[] {
    const byWord = Map.groupBy(current, (tag) => this.spell(tag));
    const named = words.flatMap((word) => byWord.get(word) ?? tagFromText(word));
    const systemTags = current.filter((tag) => isSystemTag(tag.name));
    return mergeTags(withOneValueEach(named), withFlags(systemTags, flags));
  }

  /** Puts any number of words in the place of one. */
  rename(current: Tag[], old: string, words: string[]): Tag[] {
    const renamed = current.flatMap((tag) =>
      this.matches(tag, old) ? words.map(tagFromText) : tag,
    );
    return mergeTags([], withOneValueEach(renamed));
  }
}

/** An entry has one value for a name, so in `via:ann via:ben` the second is a name as a whole. */
export function withOneValueEach(tags: Tag[]): Tag[] {
  const firstByName = new Map<string, Tag>();
  return tags.map((tag) => {
    const key = tagKey(tag.name);
    const first = firstByName.get(key);
    if (!first) firstByName.set(key, tag);
    if (!first || !tag.value || tagKey(tag.value) === tagKey(first.value ?? '')) return tag;
    return { name: tagToText(tag), value: null };
  });
}
