import { defineEntity, type InferEntity, p } from '@mikro-orm/sqlite';
import { HOUR, now } from '../context/clock.ts';
import { ErrorHandler } from '../errors/error-handler.ts';
import { notFound, type Result } from '../errors/failure.ts';
import { phrase } from '../l10n/phrases.ts';
import type { ActivityLog } from '../log/activity-log.ts';
import type { Database } from '../storage/database.ts';
import { hashToken, randomToken } from '../storage/secrets.ts';
import { singleLine } from '../text/escape.ts';
import { canLogIn, type User } from './user.ts';
import type { UserDirectory } from './user-directory.ts';

export const ApiTokenEntity = defineEntity({
  name: 'ApiToken',
  tableName: 'api_tokens',
  properties: {
    id: p.integer().primary(),
    userId: p.integer(),
    name: p.string(),
    hash: p.string(),
    created: p.integer(),
    /** To the hour, so that reading through an API seldom writes. */
    lastUsed: p.integer().nullable(),
  },
});

export type ApiToken = Omit<InferEntity<typeof ApiTokenEntity>, 'hash' | 'userId'>;

const MAX_NAME_LENGTH = 100;
const MAX_TOKENS = 100;

/** The named tokens with which programs act for a user. Only their hashes are stored. */
export class ApiTokens extends ErrorHandler {
  readonly #db: Database;
  readonly #users: UserDirectory;
  readonly #log: ActivityLog;

  constructor(db: Database, users: UserDirectory, log: ActivityLog) {
    super();
    this.#db = db;
    this.#users = users;
    this.#log = log;
  }

  /** Gives the token itself, which cannot be had again. */
  async issue(user: User, label: string): Promise<Result<string>> {
    const name = singleLine(label);
    if (name === '' || name.length > MAX_NAME_LENGTH) {
      return this.error('A token needs a name of 1 to [_1] characters.', MAX_NAME_LENGTH).forField(
        'name',
      );
    }
    const em = this.#db.em();
    if ((await em.count(ApiTokenEntity, { userId: user.id })) >= MAX_TOKENS) {
      return this.error(
        'A user may have at most [_1] tokens. Revoke one first.',
        MAX_TOKENS,
      ).withStatus(409);
    }
    const token = randomToken();
    await em.insert(ApiTokenEntity, {
      userId: user.id,
      name,
      hash: hashToken(token),
      created: now(),
      lastUsed: null,
    });
    await this.#record(phrase('An API token was made for “[_1]”.'), user);
    return token;
  }

  async list(user: User): Promise<ApiToken[]> {
    const tokens = await this.#db
      .em()
      .find(ApiTokenEntity, { userId: user.id }, { orderBy: { id: 'asc' } });
    return tokens.map(({ id, name, created, lastUsed }) => ({ id, name, created, lastUsed }));
  }

  async revoke(user: User, id: number): Promise<Result<true>> {
    const removed = await this.#db.em().nativeDelete(ApiTokenEntity, { id, userId: user.id });
    if (removed === 0) return this.fail(notFound());
    await this.#record(phrase('An API token of “[_1]” was revoked.'), user);
    return true;
  }

  /** The token's user, if it is valid and they may log in. */
  async userOf(token: string): Promise<User | undefined> {
    const em = this.#db.em();
    const found = await em.findOne(ApiTokenEntity, { hash: hashToken(token) });
    const user = found && (await this.#users.byId(found.userId));
    if (!found || !user || !canLogIn(user)) return undefined;
    if ((found.lastUsed ?? 0) < now() - HOUR) {
      await em.nativeUpdate(ApiTokenEntity, { id: found.id }, { lastUsed: now() });
    }
    return user;
  }

  #record(message: string, user: User): Promise<void> {
    return this.#log.add({
      class: 'user',
      category: 'token',
      message,
      params: [user.name],
      metadata: user.id,
    });
  }
}
