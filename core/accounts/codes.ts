import { defineEntity, p } from '@mikro-orm/sqlite';
import { DAY, HOUR, now } from '../context/clock.ts';
import type { Database } from '../storage/database.ts';
import { hashToken, randomToken } from '../storage/secrets.ts';
import type { User } from './user.ts';

const LIFETIMES = { setup: DAY, verify: 2 * DAY, reset: HOUR, log_feed: 3650 * DAY };

export type CodePurpose = keyof typeof LIFETIMES;

export const CodeEntity = defineEntity({
  name: 'Code',
  tableName: 'codes',
  properties: {
    id: p.integer().primary(),
    hash: p.string(),
    purpose: p.string().$type<CodePurpose>(),
    userId: p.integer().nullable(),
    expires: p.integer(),
  },
});

/** The codes in links: expiring, stored hashed and spent by `redeem`. A setup code has no user. */
export class Codes {
  readonly #db: Database;

  constructor(db: Database) {
    this.#db = db;
  }

  /** Voids any earlier code for the same user and purpose. */
  async issue(purpose: CodePurpose, user: User | null, code = randomToken()): Promise<string> {
    const owner = { purpose, userId: user?.id ?? null };
    const expires = now() + LIFETIMES[purpose];
    await this.#db.transaction(async () => {
      const em = this.#db.em();
      await em.nativeDelete(CodeEntity, owner);
      await em.insert(CodeEntity, { ...owner, hash: hashToken(code), expires });
    });
    return code;
  }

  async isValid(purpose: CodePurpose, user: User | null, code: string): Promise<boolean> {
    return (await this.#db.em().count(CodeEntity, matching(purpose, user, code))) > 0;
  }

  /** True once only, however many requests race for it. */
  async redeem(purpose: CodePurpose, user: User | null, code: string): Promise<boolean> {
    return (await this.#db.em().nativeDelete(CodeEntity, matching(purpose, user, code))) > 0;
  }

  removeExpired(): Promise<number> {
    return this.#db.em().nativeDelete(CodeEntity, { expires: { $lte: now() } });
  }
}

function matching(purpose: CodePurpose, user: User | null, code: string) {
  return { purpose, userId: user?.id ?? null, hash: hashToken(code), expires: { $gt: now() } };
}
