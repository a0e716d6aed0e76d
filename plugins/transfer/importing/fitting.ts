import { singleLine, translate } from 'rubric-cms';
import {
  checkTag,
  ENTRY_LIMITS,
  isSystemTag,
  mergeTags,
  type NewEntry,
  SYSTEM_TAGS,
  type Tag,
} from 'rubric-cms/plugins/rubric';
import { withOneValueEach } from '../vocabulary/tag-words.ts';
import type { ImportOptions, ImportRecord } from './import-format.ts';

/** Makes a record fit the limits of an entry, and tells `warn` of each thing that it alters. */
export function fitRecord(
  record: ImportRecord,
  options: ImportOptions,
  warn: (message: string) => void,
): NewEntry {
  const { entry } = record;
  let title = singleLine(entry.title ?? '') || fallbackTitle(entry);
  let { description, body } = entry;
  const overflow: string[] = [];

  if (title.length > ENTRY_LIMITS.title) {
    overflow.push(title);
    title = `${title.slice(0, ENTRY_LIMITS.title - 1).toWellFormed()}…`;
    warn(translate('The title was too long. It was shortened, and is whole in the text.'));
  }
  if (description && description.length > ENTRY_LIMITS.description) {
    overflow.push(description);
    description = null;
    warn(translate('The description was too long, so it was moved to the text.'));
  }
  if (overflow.length > 0) body = [...overflow, body].filter(Boolean).join('\n\n');

  const isPrivate = record.isPrivate ?? !options.isPublic;
  const privacy = isPrivate ? [{ name: SYSTEM_TAGS.private, value: null }] : [];
  const tags = fitTags([...(entry.tags ?? []), ...privacy], warn);
  return { ...entry, title, description, body, tags };
}

function fallbackTitle({ uri, body, description }: ImportRecord['entry']): string {
  const opening = singleLine(uri || description || body || '')
    .slice(0, 200)
    .toWellFormed();
  return opening || translate('Untitled');
}

function fitTags(tags: Tag[], warn: (message: string) => void): Tag[] {
  const distinct = mergeTags([], withOneValueEach(tags)).filter((tag) => {
    const fault = checkTag(tag);
    if (fault) warn(translate('[_1] It was left out.', fault.message));
    return !fault;
  });
  if (distinct.length <= ENTRY_LIMITS.tags) return distinct;
  warn(translate('Only the first [numf,_1] of its tags were kept.', ENTRY_LIMITS.tags));
  const systemTags = distinct.filter((tag) => isSystemTag(tag.name));
  return mergeTags(systemTags, distinct).slice(0, ENTRY_LIMITS.tags);
}
