import { type RawBuilder, sql } from 'kysely';
import { ErrorHandler } from '../errors/error-handler.ts';
import type { Result } from '../errors/failure.ts';
import type { Database } from '../storage/database.ts';
import { foldCase } from '../text/fold.ts';
import { type User, UserEntity } from './user.ts';

/** Looks accounts up. Most requests do, so these reads bypass the entity manager. */
export class UserDirectory extends ErrorHandler {
  readonly #db: Database;

  constructor(db: Database) {
    super();
    this.#db = db;
  }

  async byId(id: number): Promise<User | undefined> {
    return (await this.#select(sql`where id = ${id}`))[0];
  }

  /** In any letter case. */
  async byName(name: string): Promise<User | undefined> {
    return (await this.#select(sql`where name_key = ${foldCase(name)}`))[0];
  }

  /** Like `byName`, for callers to whom a missing user is a failure. */
  async named(name: string): Promise<Result<User>> {
    return (
      (await this.byName(name)) ?? this.error('There is no user “[_1]”.', name).withStatus(404)
    );
  }

  /** Several accounts may share an address. */
  byEmail(email: string): Promise<User[]> {
    return this.#select(sql`where lower(email) = lower(${email}) order by id`);
  }

  /** In order of name. */
  list({ limit = Number.MAX_SAFE_INTEGER, offset = 0 } = {}): Promise<User[]> {
    return this.#select(sql`order by name_key limit ${limit} offset ${offset}`);
  }

  count(): Promise<number> {
    return this.#db.em().count(UserEntity);
  }

  /** Those who can log in. */
  countAdmins(): Promise<number> {
    return this.#db.em().count(UserEntity, { role: 'admin', verified: true, disabled: false });
  }

  async #select(clauses: RawBuilder<unknown>): Promise<User[]> {
    const rows = await this.#db.rows<User>(sql`
      select id, name, email, role, verified, disabled, language, time_zone as "timeZone", created
      from users ${clauses}`);
    return rows.map((row) => ({ ...row, verified: !!row.verified, disabled: !!row.disabled }));
  }
}
