import { type Failure, failure, foldCase, type SettingsOf, singleLine } from 'rubric-cms';
import { canonicalUri, hostOf, uriHash } from '../links/canonical.ts';
import { schemeOf } from '../links/schemes.ts';
import { ENTRY_STATUSES, type EntryDraft } from '../storage/entry.ts';
import {
  hasTag,
  isSystemTag,
  mergeTags,
  SYSTEM_TAGS,
  type Tag,
  tagKey,
  withFlag,
} from '../tags/tags.ts';
import type { rubricSettings } from './settings.ts';

type Settings = SettingsOf<typeof rubricSettings>;

/** In characters, except for the number of tags. */
export const ENTRY_LIMITS = {
  uri: 8192,
  title: 2000,
  description: 20_000,
  body: 1_000_000,
  tag: 255,
  tags: 200,
} as const;

/** From the start of year 1 to the end of year 9999, which is what ISO dates can say plainly. */
export function isStorableTime(seconds: number): boolean {
  return Number.isInteger(seconds) && seconds >= -62_135_596_800 && seconds <= 253_402_300_799;
}

/** A link that was accepted before, and so is kept as it is whatever the rules now say. */
export interface KeptLink {
  uri: string | null;
  uriHash: string | null;
}

/** Brings a draft into the form in which it is stored. */
export function normaliseEntry(draft: EntryDraft, settings: Settings, kept?: KeptLink): EntryDraft {
  const isKept = kept !== undefined && draft.uri === kept.uri;
  const uri = isKept ? kept.uri : canonicalUri(draft.uri ?? '') || null;
  const tags = mergeTags(
    [],
    draft.tags.map(normaliseTag).filter((tag) => tag.name !== ''),
  );
  return {
    ...draft,
    uri,
    uriHash: uri === null ? null : ((isKept ? kept.uriHash : null) ?? uriHash(uri)),
    title: singleLine(draft.title.toWellFormed()),
    description: draft.description === null ? null : storable(draft.description),
    body: draft.body?.trim() ? storable(draft.body) : null,
    // `@private` is stored too, so that a change of the setting never publishes anything.
    tags: hasTag(tags, settings.private_tag) ? withFlag(tags, SYSTEM_TAGS.private, true) : tags,
  };
}

export function checkEntry(
  entry: EntryDraft,
  settings: Settings,
  kept?: KeptLink,
): Failure | undefined {
  if (entry.title === '') return failure('An entry needs a title.').forField('title');
  if (!ENTRY_STATUSES.includes(entry.status))
    return failure('There is no status “[_1]”.', entry.status);
  if (![entry.created, entry.modified].every(isStorableTime))
    return failure('The date is out of range.');
  const linkFault = entry.uri !== null && entry.uri !== kept?.uri && checkLink(entry.uri, settings);
  return linkFault || checkLengths(entry) || checkTags(entry.tags);
}

export function checkLink(uri: string, { allowed_schemes }: Settings): Failure | undefined {
  const scheme = schemeOf(uri);
  if (scheme === undefined || !allowed_schemes.includes(scheme)) {
    const allowed = allowed_schemes.map((each) => `${each}:`).join(' ');
    return failure('A link must start with one of: [_1]', allowed).forField('uri');
  }
  const needsHost = ['http', 'https', 'ftp'].includes(scheme);
  if (needsHost && !/^[^%]+$/.test(hostOf(uri))) {
    return failure('The link has no valid host name.').forField('uri');
  }
  return undefined;
}

function checkLengths({ uri, title, description, body }: EntryDraft): Failure | undefined {
  const exceeds = (text: string | null, limit: number) => (text?.length ?? 0) > limit;
  const limits = ENTRY_LIMITS;
  if (exceeds(uri, limits.uri)) {
    return failure('The link is longer than [numf,_1] characters.', limits.uri).forField('uri');
  }
  if (exceeds(title, limits.title)) {
    return failure('The title is longer than [numf,_1] characters.', limits.title).forField(
      'title',
    );
  }
  if (exceeds(description, limits.description)) {
    const tooLong = failure(
      'The description is longer than [numf,_1] characters.',
      limits.description,
    );
    return tooLong.forField('description');
  }
  if (exceeds(body, limits.body)) {
    return failure('The body is longer than [numf,_1] characters.', limits.body).forField('body');
  }
  return undefined;
}

export function checkTag({ name, value }: Tag): Failure | undefined {
  if (tagKey(name) === SYSTEM_TAGS.trashed) {
    return failure('The tag “[_1]” is reserved.', name).forField('tags');
  }
  if (Math.max(name.length, value?.length ?? 0) <= ENTRY_LIMITS.tag) return undefined;
  const start = name.slice(0, 20).toWellFormed();
  return failure(
    'The tag “[_1]…” is longer than [numf,_2] characters.',
    start,
    ENTRY_LIMITS.tag,
  ).forField('tags');
}

function checkTags(tags: Tag[]): Failure | undefined {
  if (tags.length <= ENTRY_LIMITS.tags) return tags.map(checkTag).find(Boolean);
  return failure('An entry may have at most [numf,_1] tags.', ENTRY_LIMITS.tags).forField('tags');
}

function normaliseTag({ name, value }: Tag): Tag {
  const clean = singleLine(name.toWellFormed());
  return {
    name: isSystemTag(clean) ? foldCase(clean) : clean,
    value: singleLine((value ?? '').toWellFormed()) || null,
  };
}

function storable(text: string): string {
  return text.toWellFormed().replaceAll('\0', '\ufffd');
}
