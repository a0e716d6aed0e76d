import { sql } from 'kysely';
import type { Database } from '../storage/database.ts';
import { foldCase } from '../text/fold.ts';
import type { LogRecord } from './activity-log.ts';

export interface LogFilter {
  level?: string;
  class?: string;
  /** Found in the English message, the user's name or the IP address. */
  text?: string;
  since?: number;
  until?: number;
  beforeId?: number;
}

/** Newest first. For the next page, pass the last record's id as `beforeId`. */
export async function searchLog(
  db: Database,
  filter: LogFilter,
  limit: number,
): Promise<LogRecord[]> {
  const conditions = [sql`true`];
  if (filter.level) conditions.push(sql`level = ${filter.level}`);
  if (filter.class) conditions.push(sql`class = ${filter.class}`);
  if (filter.text) conditions.push(db.dialect.contains('words', foldCase(filter.text)));
  if (filter.since !== undefined) conditions.push(sql`created >= ${filter.since}`);
  if (filter.until !== undefined) conditions.push(sql`created < ${filter.until}`);
  if (filter.beforeId !== undefined) conditions.push(sql`id < ${filter.beforeId}`);

  const rows = await db.rows<Omit<LogRecord, 'params'> & { params: string }>(sql`
    select * from activity_log where ${sql.join(conditions, sql` and `)}
    order by id desc limit ${limit}`);
  return rows.map((row) => ({ ...row, params: JSON.parse(row.params) }));
}
