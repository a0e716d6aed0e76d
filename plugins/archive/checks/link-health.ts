import { DAY, HOUR, now, type RawBuilder, type Result, Service, sql } from 'rubric-cms';
import { Entries, type Entry, outsideTrash } from 'rubric-cms/plugins/rubric';
import {
  isCurrent,
  readSchedule,
  replaceRow,
  type SavedLink,
  unlessOutdated,
} from '../storage/schedules.ts';
import { archiveSettings } from '../storage/settings.ts';
import type { Tables } from '../storage/tables.ts';
import type { Verdict } from './verdicts.ts';

export interface Health {
  isBroken: boolean;
  movedTo: string | null;
}

type Check = Tables['archive_checks'];

/** Failures closer together than this are one day's. It is short of a day, since runs drift. */
const ANOTHER_DAY = 20 * HOUR;
const NO_FAILURES = { failed_days: 0, failed: null };

/** What the checks so far say of each entry's link. */
export class LinkHealth extends Service {
  get #settings() {
    return this.site.settings.of(archiveSettings);
  }

  /** A condition on `entries`. */
  isBroken(): RawBuilder<boolean> {
    return withCheck(sql`failed_days >= ${this.#settings.broken_after_days}`);
  }

  /** Likewise. */
  hasMoved(): RawBuilder<boolean> {
    return withCheck(sql`moved_to is not null`);
  }

  /** Entries whose link has not been checked are left out. */
  async of(ids: number[]): Promise<Map<number, Health>> {
    if (ids.length === 0) return new Map();
    const checks = await this.site.db.rows<Check>(sql`
      select archive_checks.* from entries join archive_checks on ${isCurrent('archive_checks')}
      where entries.id in (${sql.join(ids)})`);
    return new Map(checks.map((check) => [check.entry_id, this.#healthIn(check)]));
  }

  /** Gives each entry whose link has moved its new address, and tells how many there were. */
  async followMoves(entries: Entry[]): Promise<Result<number>> {
    const moves = await this.site.db.rows<Check>(
      sql`select * from archive_checks where moved_to is not null`,
    );
    const byEntry = new Map(moves.map((move) => [move.entry_id, move]));
    const moved = entries.filter((entry) => byEntry.has(entry.id));
    return this.site.instanceOf(Entries).updateMany(moved, ({ id, uriHash }) => {
      const move = byEntry.get(id);
      return move?.uri_hash === uriHash ? { uri: move.moved_to } : undefined;
    });
  }

  /** A `silent` verdict is taken for an outage of our own: it counts for nothing, and is tried again soon. */
  async record(link: SavedLink, verdict: Verdict): Promise<Health> {
    const { db } = this.site;
    const earlier = await readSchedule(db, 'archive_checks', link.id);
    const failures = failuresAfter(earlier ?? NO_FAILURES, verdict);
    const isDecisive = verdict.kind === 'working' || verdict.kind === 'failing';
    const answered = verdict.wasAnswered ? now() : null;
    const check: Check = {
      entry_id: link.id,
      uri_hash: link.uriHash,
      ...failures,
      due: now() + this.#delayAfter(verdict, failures.failed_days),
      problem: verdict.problem ?? null,
      answered: verdict.kind === 'silent' ? (earlier?.answered ?? null) : answered,
      moved_to: (isDecisive ? verdict.movedTo : earlier?.moved_to) ?? null,
    };
    await unlessOutdated(db, link, () => replaceRow(db, 'archive_checks', check));
    return this.#healthIn(check);
  }

  /** Links whose servers were heard from most lately. */
  recentlyAnswered(limit: number): Promise<{ uri: string }[]> {
    return this.site.db.rows(sql`
      select uri from archive_checks join entries on ${isCurrent('archive_checks')}
      where answered is not null and ${outsideTrash()} order by answered desc limit ${limit}`);
  }

  #delayAfter({ kind }: Verdict, failedDays: number): number {
    const { broken_after_days, check_every_days } = this.#settings;
    if (kind === 'silent') return HOUR;
    return kind === 'failing' && failedDays < broken_after_days ? DAY : check_every_days * DAY;
  }

  #healthIn({ failed_days, moved_to }: Check): Health {
    return { isBroken: failed_days >= this.#settings.broken_after_days, movedTo: moved_to };
  }
}

function withCheck(condition: RawBuilder<unknown>): RawBuilder<boolean> {
  return sql`exists (select 1 from archive_checks where ${isCurrent('archive_checks')} and ${condition})`;
}

function failuresAfter(
  { failed_days, failed }: Pick<Check, 'failed_days' | 'failed'>,
  { kind }: Verdict,
) {
  if (kind === 'working') return NO_FAILURES;
  const counts = kind === 'failing' && (failed === null || now() - failed >= ANOTHER_DAY);
  return counts ? { failed_days: failed_days + 1, failed: now() } : { failed_days, failed };
}
