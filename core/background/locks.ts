import { MINUTE, now } from '../context/clock.ts';
import type { Database } from '../storage/database.ts';
import { randomToken } from '../storage/secrets.ts';

interface Tables {
  locks: { name: string; holder: string; expires: number };
}

const LEASE = MINUTE;

/**
 * Runs `work` unless some process holds the lock, and gives undefined if one does.
 * The lease is renewed while `work` runs, so the lock of a dead process soon lapses.
 */
export async function withLock<T>(
  db: Database,
  name: string,
  work: () => Promise<T>,
): Promise<T | undefined> {
  const holder = randomToken();
  if (!(await takeLease(db, name, holder))) return undefined;

  // A renewal that fails is made up for by the next one.
  const renew = () => takeLease(db, name, holder).catch(() => false);
  const renewal = setInterval(renew, (LEASE * 1000) / 3).unref();
  try {
    return await work();
  } finally {
    clearInterval(renewal);
    await db
      .query<Tables>()
      .deleteFrom('locks')
      .where('name', '=', name)
      .where('holder', '=', holder)
      .execute();
  }
}

async function takeLease(db: Database, name: string, holder: string): Promise<boolean> {
  const lease = { holder, expires: now() + LEASE };
  const taken = await db
    .query<Tables>()
    .insertInto('locks')
    .values({ name, ...lease })
    .onConflict((conflict) =>
      conflict
        .column('name')
        .doUpdateSet(lease)
        .where((row) => row('locks.expires', '<', now()).or('locks.holder', '=', holder)),
    )
    .returning('name')
    .executeTakeFirst();
  return taken !== undefined;
}
