import { type Database, now, type RawBuilder, sql } from 'rubric-cms';
import { outsideTrash } from 'rubric-cms/plugins/rubric';
import type { Tables } from './tables.ts';

type ScheduleTable = 'archive_attempts' | 'archive_checks';

export interface SavedLink {
  id: number;
  userId: number;
  uri: string;
  uriHash: string;
}

export interface LinkChoice {
  /** Whether to leave out the links that are not due. */
  onlyDue: boolean;
  belowId?: number;
  userId?: number;
  limit: number;
}

/** A condition that a row of a schedule is about the link that its entry has now. */
export function isCurrent(table: ScheduleTable): RawBuilder<boolean> {
  return sql`${sql.ref(`${table}.entry_id`)} = entries.id and ${sql.ref(`${table}.uri_hash`)} = entries.uri_hash`;
}

/** Web links, the newest entry's first. One without a row is due, so saving an entry writes none. */
export function linksToVisit(
  db: Database,
  table: ScheduleTable,
  choice: LinkChoice,
): Promise<SavedLink[]> {
  const { onlyDue, belowId, userId, limit } = choice;
  const conditions = [
    outsideTrash(),
    sql`(lower(uri) like 'http://%' or lower(uri) like 'https://%')`,
    onlyDue && sql`(entry_id is null or due <= ${now()})`,
    belowId !== undefined && sql`id < ${belowId}`,
    userId !== undefined && sql`user_id = ${userId}`,
  ].filter(Boolean);
  return db.rows<SavedLink>(sql`
    select id, user_id as "userId", uri, entries.uri_hash as "uriHash"
    from entries left join ${sql.table(table)} on ${isCurrent(table)}
    where ${sql.join(conditions, sql` and `)} order by id desc limit ${limit}`);
}

export async function readSchedule<Table extends ScheduleTable>(
  db: Database,
  table: Table,
  entryId: number,
): Promise<Tables[Table] | undefined> {
  const [row] = await db.rows<Tables[Table]>(sql`
    select ${sql.table(table)}.* from entries join ${sql.table(table)} on ${isCurrent(table)}
    where entries.id = ${entryId}`);
  return row;
}

/** Runs `write` in a transaction, unless the entry was removed or got another link during the visit. */
export function unlessOutdated(
  db: Database,
  link: SavedLink,
  write: () => Promise<void>,
): Promise<void> {
  return db.transaction(async () => {
    const rows = await db.rows(
      sql`select id from entries where id = ${link.id} and uri_hash = ${link.uriHash}`,
    );
    if (rows.length > 0) await write();
  });
}

export async function replaceRow<Table extends keyof Tables>(
  db: Database,
  table: Table,
  row: Tables[Table],
): Promise<void> {
  await db
    .query<Record<string, object>>()
    .insertInto(table as string)
    .values(row)
    .onConflict((conflict) => conflict.column('entry_id' as never).doUpdateSet(row))
    .execute();
}
