import { foldCase } from 'rubric-cms';

/** `perl`, or `rating:5`. The name is kept as typed and compared by its key. */
export interface Tag {
  name: string;
  value: string | null;
}

export const SYSTEM_TAGS = {
  /** Only the owner sees the entry. */
  private: '@private',
  /** In no listing, but served at its own address. */
  nolist: '@nolist',
  /** Its value is the key of the body's text filter. */
  markup: '@markup',
  unread: '@unread',
  archived: '@archived',
  /** Set only by `Entries.trash`. Entries that were deleted together share its value. */
  trashed: '@trashed',
} as const;

const systemKeys: string[] = Object.values(SYSTEM_TAGS);

export function tagKey(name: string): string {
  return foldCase(name);
}

export function isSystemTag(name: string): boolean {
  return systemKeys.includes(tagKey(name));
}

export function findTag(tags: readonly Tag[], name: string): Tag | undefined {
  const key = tagKey(name);
  return tags.find((tag) => tagKey(tag.name) === key);
}

export function hasTag(tags: readonly Tag[], name: string): boolean {
  return findTag(tags, name) !== undefined;
}

export function withoutTags(tags: readonly Tag[], ...names: string[]): Tag[] {
  const keys = names.map(tagKey);
  return tags.filter((tag) => !keys.includes(tagKey(tag.name)));
}

/** Adds those of `added` whose names are new. */
export function mergeTags(tags: readonly Tag[], added: readonly Tag[]): Tag[] {
  const byKey = Map.groupBy([...tags, ...added], (tag) => tagKey(tag.name));
  return [...byKey.values()].map(([first]) => first as Tag);
}

/** Adds or removes a tag without a value. */
export function withFlag(tags: readonly Tag[], name: string, isSet: boolean): Tag[] {
  return isSet ? mergeTags(tags, [{ name, value: null }]) : withoutTags(tags, name);
}

/** `{ perl: null, rating: '5' }` */
export function tagsToObject(tags: readonly Tag[]): Record<string, string | null> {
  return Object.fromEntries(tags.map(({ name, value }) => [name, value]));
}
