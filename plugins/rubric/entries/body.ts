import { PLAIN_TEXT, type Rubric } from 'rubric-cms';
import type { EntryDraft } from '../storage/entry.ts';
import { findTag, SYSTEM_TAGS } from '../tags/tags.ts';

/** The key of the entry's text filter. */
export function markupOf(entry: Pick<EntryDraft, 'tags'>): string {
  return findTag(entry.tags, SYSTEM_TAGS.markup)?.value?.toLowerCase() ?? PLAIN_TEXT;
}

/** Sanitized HTML. A body whose filter is not installed is shown as plain text. */
export function bodyHtml(site: Rubric, entry: EntryDraft): string {
  return entry.body === null
    ? ''
    : site.textFilters.apply(entry.body, [markupOf(entry)], { entry });
}
