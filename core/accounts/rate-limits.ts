import { sql } from 'kysely';
import { MINUTE, now } from '../context/clock.ts';
import { type Failure, failure } from '../errors/failure.ts';
import type { Database } from '../storage/database.ts';
import { hashToken } from '../storage/secrets.ts';

export interface RateLimit {
  name: string;
  attempts: number;
  seconds: number;
}

/**
 * Counts attempts, by limit and by whatever key the caller chooses, such as an IP address.
 * The counts are in the database, so they hold across processes and restarts.
 */
export class RateLimits {
  readonly #db: Database;

  constructor(db: Database) {
    this.#db = db;
  }

  /** Counts an attempt. Gives a failure with status 429 if it is one too many. */
  async attempt(limit: RateLimit, key: string): Promise<Failure | undefined> {
    const hasLapsed = sql`rate_limits.expires <= ${now()}`;
    const [counter] = await this.#db.rows<{ used: number; expires: number }>(sql`
      insert into rate_limits (counter, used, expires) values (${counterOf(limit, key)}, 1, ${now() + limit.seconds})
      on conflict (counter) do update set
        used = case when ${hasLapsed} then 1 else rate_limits.used + 1 end,
        expires = case when ${hasLapsed} then excluded.expires else rate_limits.expires end
      returning used, expires`);
    if (!counter || counter.used <= limit.attempts) return undefined;
    const minutes = Math.max(1, Math.ceil((counter.expires - now()) / MINUTE));
    return failure(
      'Too many attempts. Try again in [quant,_1,minute,minutes].',
      minutes,
    ).withStatus(429);
  }

  /** Takes an attempt back. Counting first and refunding later holds against parallel guesses. */
  async refund(limit: RateLimit, key: string): Promise<void> {
    await this.#db.rows(
      sql`update rate_limits set used = used - 1 where counter = ${counterOf(limit, key)} and used > 0`,
    );
  }

  async removeExpired(): Promise<void> {
    await this.#db.rows(sql`delete from rate_limits where expires <= ${now()}`);
  }
}

function counterOf(limit: RateLimit, key: string): string {
  return hashToken(`${limit.name} ${key}`);
}
