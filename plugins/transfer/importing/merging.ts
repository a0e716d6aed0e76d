import { failure, type Result, translate } from 'rubric-cms';
import {
  type Entry,
  type EntryChanges,
  hasTag,
  isSystemTag,
  mergeTags,
  type NewEntry,
  SYSTEM_TAGS,
} from 'rubric-cms/plugins/rubric';

/** What merging needs to know of the entry that a link already has. */
export type Held = Pick<Entry, 'title' | 'tags' | 'description' | 'body' | 'status'>;

const TEXTS = ['description', 'body'] as const;

/** A record adds to an entry what that lacks, and overwrites nothing. Undefined if it adds nothing. */
export function additionsTo(held: Held, imported: NewEntry): Result<EntryChanges | undefined> {
  const changes: EntryChanges = {};
  const ownTags = imported.tags?.filter((tag) => !isSystemTag(tag.name)) ?? [];
  const tags = mergeTags(held.tags, ownTags);
  if (tags.length > held.tags.length) changes.tags = tags;
  for (const field of TEXTS) {
    if (!held[field] && imported[field]) changes[field] = imported[field];
  }
  if (Object.keys(changes).length === 0) return undefined;
  return isHidden(imported) && !isHidden(held)
    ? failure('It is private, and the link is already saved in public.')
    : changes;
}

/** Tells of what a record says that the entry does not take over, or else that it added to the entry. */
export function warningsOfMerging(
  held: Held,
  record: Partial<NewEntry>,
  hasAdded: boolean,
): string[] {
  const differs = (['title', ...TEXTS] as const).some(
    (field) => held[field] && record[field] && held[field].trim() !== record[field].trim(),
  );
  if (differs) {
    return [translate('The link is already saved with another title or text, which was kept.')];
  }
  return hasAdded ? [translate('The link is already saved, so this was added to its entry.')] : [];
}

function isHidden({ tags = [], status = 'published' }: Partial<Held>): boolean {
  return status !== 'published' || hasTag(tags, SYSTEM_TAGS.private);
}
