import { type Database, sql } from 'rubric-cms';
import type { Tag } from '../tags/tags.ts';
import type { Entry } from './entry.ts';

/** Loads entries in the order of `ids`, in two statements, whoever may see them. */
export async function readEntries(db: Database, ids: readonly number[]): Promise<Entry[]> {
  if (ids.length === 0) return [];
  const rows = await db.rows<Omit<Entry, 'tags'>>(sql`
    select entries.id, user_id as "userId", users.name as "userName", uri, uri_hash as "uriHash",
      title, description, body, status, entries.created, modified
    from entries join users on users.id = entries.user_id
    where entries.id in (${sql.join(ids)})`);
  const tags = await db.rows<Tag & { entry_id: number }>(sql`
    select entry_id, name, value from entry_tags where entry_id in (${sql.join(ids)}) order by position`);

  const entries = new Map<number, Entry>(rows.map((row) => [row.id, { ...row, tags: [] }]));
  for (const { entry_id, name, value } of tags) entries.get(entry_id)?.tags.push({ name, value });
  return ids.flatMap((id) => entries.get(id) ?? []);
}
