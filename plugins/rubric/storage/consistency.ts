import { type Database, type RawBuilder, sql } from 'rubric-cms';
import { ALL_USERS } from './counts.ts';
import { EVERYONE } from './visibility.ts';

const TRUE_COUNTS = sql`
  with counted as (
    select 'all' as facet, user_id, audience, '' as key from entries where listed
    union all select 'repeated', user_id, audience, '' from entries where listed and repeated
    union all select 'tag', user_id, audience, key from entry_tags where listed
  ), truth as (
    select facet, user_id, audience, key, count(*) as total from counted group by facet, user_id, audience, key
    union all
    select facet, ${sql.lit(ALL_USERS)}, audience, key, count(*) from counted group by facet, audience, key
  ), stored as (
    select facet, user_id, audience, key, total from entry_counts
  )`;

/** By table, a query for the rows in which what is derived differs from the entries. */
const DIFFERENCES: [table: string, query: RawBuilder<unknown>][] = [
  ['entry_counts', sql`${TRUE_COUNTS} select * from truth except select * from stored`],
  ['entry_counts', sql`${TRUE_COUNTS} select * from stored except select * from truth`],
  [
    'entry_tags',
    sql`select 1 from entry_tags as tag join entries on entries.id = tag.entry_id
      where (tag.user_id, tag.audience, tag.listed, tag.created)
        <> (entries.user_id, entries.audience, entries.listed, entries.created)`,
  ],
  ['entry_texts', sql`select id from entries except select entry_id from entry_texts`],
  [
    'entries',
    sql`select 1 from entries where repeated <> exists (
      select 1 from entries as earlier
      where earlier.uri_hash = entries.uri_hash and earlier.audience = ${EVERYONE}
        and earlier.listed = ${true} and earlier.id < entries.id)`,
  ],
];

/** The tables that disagree with the entries. Each is read in one statement, so writes may go on. */
export async function inconsistentTables(db: Database): Promise<string[]> {
  const tables = new Set<string>();
  for (const [table, query] of DIFFERENCES) {
    if ((await db.rows(sql`${query} limit 1`)).length > 0) tables.add(table);
  }
  return [...tables];
}
