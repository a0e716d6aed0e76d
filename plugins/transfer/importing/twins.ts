import { sql, type User } from 'rubric-cms';
import type { Entries, NewEntry } from 'rubric-cms/plugins/rubric';
import type { Candidate } from './destination.ts';

/**
 * The candidates that an entry up to `lastId` already equals. A note has no link to be known by, so
 * without this, importing one's own export would add every note again.
 */
export async function findTwins(
  entries: Entries,
  owner: User,
  candidates: Candidate[],
  lastId: number,
): Promise<Candidate[]> {
  const dated = candidates.filter(({ entry }) => entry.created !== undefined && !entry.id);
  if (dated.length === 0 || lastId === 0) return [];
  const times = dated.map(({ entry }) => entry.created);
  // Naming both values of `listed` lets the owner's index be used as far as the time.
  const condition = sql`user_id = ${owner.id} and listed in (${true}, ${false})
    and created in (${sql.join(times)})`;

  const existing = new Set<string>();
  for await (const batch of entries.matching(condition, owner)) {
    for (const entry of batch) if (entry.id <= lastId) existing.add(essenceOf(entry));
  }
  return dated.filter(({ entry }) => existing.has(essenceOf(entry)));
}

function essenceOf({ created, uri, title, body, description }: NewEntry): string {
  return JSON.stringify([created, uri, title, body || description || '']);
}
