import { setImmediate as otherRequests } from 'node:timers/promises';
import { type Database, type Failure, failed, failure, inBatches, type Result } from 'rubric-cms';
import type { Entry } from '../storage/entry.ts';
import { readEntries } from '../storage/entry-reader.ts';

/** Saves one entry, or gives undefined to leave it as it is. */
export type Edit = (entry: Entry) => Promise<Result<Entry>> | undefined;

/** Other requests wait for a transaction, so each is kept short. */
const EDITS_PER_TRANSACTION = 50;

/** Each entry is read afresh, so that a long run does not undo what was edited meanwhile. */
export async function editInBatches(
  db: Database,
  entries: readonly Pick<Entry, 'id'>[],
  edit: Edit,
): Promise<{ changed: number; refusal?: Failure }> {
  const ids = entries.map((entry) => entry.id);
  const refusals: Failure[] = [];
  let changed = 0;
  for (const batch of inBatches(ids, EDITS_PER_TRANSACTION)) {
    await db.transaction(async () => {
      for (const entry of await readEntries(db, batch)) {
        const saved = await edit(entry);
        if (failed(saved)) refusals.push(saved);
        else if (saved) changed += 1;
      }
    });
    await otherRequests();
  }
  return { changed, refusal: summarise(refusals, changed) };
}

function summarise(refusals: Failure[], changed: number): Failure | undefined {
  const [first] = refusals;
  if (!first || changed === 0) return first;
  return failure(
    '[quant,_1,entry was,entries were] changed, and [numf,_2] could not be: [_3]',
    changed,
    refusals.length,
    first.message,
  ).withStatus(first.status);
}
