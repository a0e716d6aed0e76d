import { DAY, type Database, sql } from 'rubric-cms';
import { type Viewer, visibleTo } from '../storage/visibility.ts';
import type { Period } from './periods.ts';

export interface DayEntry {
  id: number;
  title: string;
  /** Days since the start of the period. */
  day: number;
}

/** The first few entries of each day. Unlike listings, a calendar has `@nolist` entries too. */
export function firstEntriesOfEachDay(
  db: Database,
  viewer: Viewer,
  period: Period,
  perDay: number,
) {
  return db.rows<DayEntry>(sql`
    select entries.id, title, day from (
      select id, day, row_number() over (partition by day order by created, id) as place
      from (
        select id, created, cast(created - ${period.start} as integer) / ${sql.lit(DAY)} as day from entries
        where ${visibleTo(viewer)} and listed in (${true}, ${false})
          and created >= ${period.start} and created < ${period.end}
      ) as dated
    ) as ranked
    join entries on entries.id = ranked.id
    where place <= ${perDay} order by day, place`);
}
