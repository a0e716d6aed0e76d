import { normalizeText } from 'rubric-cms';
import {
  type Entry,
  type EntryStatus,
  hasTag,
  mayView,
  SYSTEM_TAGS,
  type Tag,
  withFlag,
} from 'rubric-cms/plugins/rubric';

/** What other services keep in fields of their own, and an entry keeps in its system tags. */
export interface Flags {
  isPrivate: boolean;
  isUnread: boolean;
  isArchived: boolean;
}

const FLAG_TAGS = {
  isPrivate: SYSTEM_TAGS.private,
  isUnread: SYSTEM_TAGS.unread,
  isArchived: SYSTEM_TAGS.archived,
} as const;

/** A draft counts as private, so that no other service publishes it. */
export function flagsOf(entry: Entry): Flags {
  return {
    isPrivate: !mayView(undefined, entry),
    isUnread: hasTag(entry.tags, SYSTEM_TAGS.unread),
    isArchived: hasTag(entry.tags, SYSTEM_TAGS.archived),
  };
}

/** Sets and clears the flags that are given, and leaves the others. */
export function withFlags(tags: Tag[], flags: Partial<Flags>): Tag[] {
  let result = tags;
  for (const [flag, name] of Object.entries(FLAG_TAGS)) {
    const isSet = flags[flag as keyof Flags];
    if (isSet !== undefined) result = withFlag(result, name, isSet);
  }
  return result;
}

// A spreadsheet writes true and false in its own language.
const YES =
  /^(1|true|t|y|yes|on|wahr|ja|vrai|oui|verdadero|verdadeiro|vero|s[iíì]m?|waar|истина|да)$/i;
const NO = /^(0|false|f|n|no|off|falsch|nein|faux|non|falso|não|onwaar|nee|ложь|нет)$/i;

function wordOf(text: string | undefined): string {
  return normalizeText(text ?? '', 'NFKC')
    .trim()
    .replace(/\.$/, '');
}

/** Undefined for blank text. All that is not plainly a no is a yes. */
export function readFlag(text: string | undefined): boolean | undefined {
  const word = wordOf(text);
  return word ? !NO.test(word) : undefined;
}

/** For a field such as `shared`. Only a plain yes makes anything public. */
export function isPrivateUnless(shared: string | undefined): boolean | undefined {
  const word = wordOf(shared);
  return word ? !YES.test(word) : undefined;
}

export function isUnclearFlag(text: string | undefined): boolean {
  const word = wordOf(text);
  return word ? !YES.test(word) && !NO.test(word) : false;
}

/** A word that is no status is passed on, so that saving refuses it by name. */
export function readStatus(text: string | undefined): EntryStatus | undefined {
  return (wordOf(text).toLowerCase() || undefined) as EntryStatus | undefined;
}
