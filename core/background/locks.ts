import { now } from '../context/clock.ts';
import type { Database } from '../storage/database.ts';
import { randomToken } from '../storage/secrets.ts';

interface Tables {
  locks: { name: string; holder: string; expires: number };
}

/** Seconds after which the lock or the job of a dead process is free. */
export const LEASE = 30;

/** Calls `renew` often enough to keep a lease while `work` runs. */
export async function whileRenewing<T>(
  renew: () => Promise<unknown>,
  work: () => Promise<T>,
): Promise<T> {
  // A renewal that fails is made up for by the next one.
  const timer = setInterval(() => renew().catch(() => {}), (LEASE * 1000) / 4).unref();
  try {
    return await work();
  } finally {
    clearInterval(timer);
  }
}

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

  try {
    return await whileRenewing(() => takeLease(db, name, holder), work);
  } finally {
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
