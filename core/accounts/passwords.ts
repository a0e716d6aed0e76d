import { defineEntity, p } from '@mikro-orm/sqlite';
import type { Config } from '../config/kernel-settings.ts';
import type { Database } from '../storage/database.ts';
import { CodeEntity } from './codes.ts';
import { hashPassword, isOutdated, matchesHash, wrapMd5 } from './password-hashes.ts';
import { SessionEntity } from './sessions.ts';
import type { User } from './user.ts';

export const PasswordEntity = defineEntity({
  name: 'Password',
  tableName: 'passwords',
  properties: { userId: p.integer().primary(), hash: p.string() },
});

/** A password as typed, or the unsalted MD5 that an old system stored. */
export type Credential = { password: string } | { md5: string };

export class Passwords {
  readonly #db: Database;
  readonly #config: Config;

  constructor(db: Database, config: Config) {
    this.#db = db;
    this.#config = config;
  }

  /** Slow by design, so call it before a transaction. */
  hash(credential: Credential): Promise<string> {
    const cost = this.#config.password_cost;
    return 'md5' in credential
      ? wrapMd5(credential.md5, cost)
      : hashPassword(credential.password, cost);
  }

  /** Also ends the user's sessions and voids their reset and feed links. */
  async store(user: User, hash: string): Promise<void> {
    await this.#db.transaction(async () => {
      const em = this.#db.em();
      await em.upsert(PasswordEntity, { userId: user.id, hash });
      await em.nativeDelete(SessionEntity, { userId: user.id });
      await em.nativeDelete(CodeEntity, { userId: user.id, purpose: ['reset', 'log_feed'] });
    });
  }

  /** Takes as long for an unknown user as for a known one. Replaces an outdated hash. */
  async verify(user: User | undefined, password: string): Promise<boolean> {
    const em = this.#db.em();
    const stored = user && (await em.findOne(PasswordEntity, { userId: user.id }));
    if (!stored) {
      await this.hash({ password });
      return false;
    }
    const { userId, hash } = stored;
    if (!(await matchesHash(password, hash))) return false;
    if (isOutdated(hash, this.#config.password_cost)) {
      await em.nativeUpdate(
        PasswordEntity,
        { userId, hash },
        { hash: await this.hash({ password }) },
      );
    }
    return true;
  }
}
