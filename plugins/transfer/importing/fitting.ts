import { singleLine, translate } from 'rubric-cms';
import {
  checkTag,
  ENTRY_LIMITS,
  isSystemTag,
  type NewEntry,
  SYSTEM_TAGS,
  type Tag,
  tagKey,
  withFlag,
} from 'rubric-cms/plugins/rubric';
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

  const tags = fitTags(entry.tags ?? [], warn);
  const isPrivate = record.isPrivate ?? !options.isPublic;
  return {
    ...entry,
    title,
    description,
    body,
    tags: isPrivate ? withFlag(tags, SYSTEM_TAGS.private, true) : tags,
  };
}

function fallbackTitle({ uri, body, description }: ImportRecord['entry']): string {
  const opening = singleLine(uri || description || body || '')
    .slice(0, 200)
    .toWellFormed();
  return opening || translate('Untitled');
}

function fitTags(tags: Tag[], warn: (message: string) => void): Tag[] {
  const kept = new Map<string, Tag>();
  // Room is left for the system tags, which must never be the ones that are dropped.
  const room = ENTRY_LIMITS.tags - Object.keys(SYSTEM_TAGS).length;
  for (const tag of tags) {
    const earlier = kept.get(tagKey(tag.name));
    const fault = checkTag(tag);
    if (fault) {
      warn(translate('[_1] It was left out.', fault.message));
    } else if (earlier) {
      if (!tag.value || tagKey(tag.value) === tagKey(earlier.value ?? '')) continue;
      const name = `${tag.name}:${tag.value}`;
      kept.set(tagKey(name), { name, value: null });
      warn(
        translate(
          'The tag “[_1]” had several values. Each further one became a tag of its own.',
          tag.name,
        ),
      );
    } else if (kept.size >= room && !isSystemTag(tag.name)) {
      warn(translate('There were too many tags, so “[_1]” was left out.', tag.name));
    } else {
      kept.set(tagKey(tag.name), tag);
    }
  }
  return [...kept.values()];
}
