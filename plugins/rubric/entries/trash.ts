import { setImmediate as otherRequests } from 'node:timers/promises';
import {
  DAY,
  type Failure,
  failed,
  inBatches,
  now,
  type RawBuilder,
  type Result,
  Service,
  sql,
  type User,
} from 'rubric-cms';
import type { Entry } from '../storage/entry.ts';
import { readEntries } from '../storage/entry-reader.ts';
import { outsideTrash, trashOf } from '../storage/visibility.ts';
import { SYSTEM_TAGS } from '../tags/tags.ts';
import { Entries } from './entries.ts';

export const DAYS_IN_TRASH = 30;

type Owner = Pick<User, 'id'>;
type Row = Pick<Entry, 'id'>;

/** Finds, brings back and removes what `Entries.trash` has hidden. */
export class Trash extends Service {
  /** The latest deletion comes first. */
  async list(
    owner: Owner,
    offset: number,
    limit: number,
  ): Promise<{ count: number; entries: Entry[] }> {
    const { db } = this.site;
    const [total] = await db.rows<{ count: number }>(sql`
      select count(*) as count from entries where ${inTrashOf(owner)}`);
    const rows = await db.rows<Row>(sql`
      select id from entries where ${inTrashOf(owner)}
      order by modified desc, id desc limit ${limit} offset ${offset}`);
    return { count: total?.count ?? 0, entries: await this.#read(rows) };
  }

  /** Restores the entries that were trashed together, as `deletion`. */
  async undo(owner: Owner, deletion: string): Promise<Result<number>> {
    const rows = await this.#find(sql`${inTrashOf(owner)} and exists (
      select 1 from entry_tags
      where entry_id = entries.id and key = ${SYSTEM_TAGS.trashed} and value = ${deletion})`);
    return this.site.instanceOf(Entries).restore(rows);
  }

  async restore(owner: Owner, id: number): Promise<Result<number>> {
    const rows = await this.#find(sql`${inTrashOf(owner)} and id = ${id}`);
    return this.site.instanceOf(Entries).restore(rows);
  }

  remove(owner: Owner, id: number): Promise<Result<number>> {
    return this.#removeAll(sql`${inTrashOf(owner)} and id = ${id}`);
  }

  empty(owner: Owner): Promise<Result<number>> {
    return this.#removeAll(inTrashOf(owner));
  }

  /** From everyone's trash. */
  removeExpired(): Promise<Result<number>> {
    return this.#removeAll(
      sql`not (${outsideTrash()}) and modified <= ${now() - DAYS_IN_TRASH * DAY}`,
    );
  }

  /** An entry whose removal a plugin refuses stays, and does not keep the others. */
  async #removeAll(condition: RawBuilder<unknown>): Promise<Result<number>> {
    const entries = this.site.instanceOf(Entries);
    const rows = await this.#find(condition);
    let count = 0;
    let refusal: Failure | undefined;
    for (const ids of inBatches(rows.map((row) => row.id))) {
      // Asked again, since one may have been restored while earlier batches went.
      const batch = await this.#read(
        await this.#find(sql`${condition} and id in (${sql.join(ids)})`),
      );
      const together = await entries.remove(batch);
      for (const entry of batch) {
        const removed = failed(together) ? await entries.remove([entry]) : together;
        if (failed(removed)) refusal ??= removed;
        else count += 1;
      }
      await otherRequests();
    }
    return refusal ? this.fail(refusal) : count;
  }

  #find(condition: RawBuilder<unknown>): Promise<Row[]> {
    return this.site.db.rows<Row>(sql`select id from entries where ${condition}`);
  }

  #read(rows: Row[]): Promise<Entry[]> {
    const ids = rows.map((row) => row.id);
    return readEntries(this.site.db, ids);
  }
}

function inTrashOf(owner: Owner): RawBuilder<unknown> {
  return sql`audience = ${trashOf(owner.id)} and listed = ${false}`;
}
