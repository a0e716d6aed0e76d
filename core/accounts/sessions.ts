import { defineEntity, p } from '@mikro-orm/sqlite';
import { now } from '../context/clock.ts';
import type { Database } from '../storage/database.ts';
import { hashToken } from '../storage/secrets.ts';

export const SessionEntity = defineEntity({
  name: 'Session',
  tableName: 'sessions',
  properties: {
    idHash: p.string().primary(),
    userId: p.integer().nullable(),
    data: p.text(),
    expires: p.integer(),
  },
});

interface Tables {
  sessions: { id_hash: string; user_id: number | null; data: string; expires: number };
}

export type SessionData = { userId?: number } & Record<string, unknown>;

/** Sessions by their id. Only its hash is stored, so a copy of the database logs no one in. */
export class Sessions {
  readonly #db: Database;

  constructor(db: Database) {
    this.#db = db;
  }

  async load(id: string): Promise<SessionData | undefined> {
    const row = await this.#db
      .query<Tables>()
      .selectFrom('sessions')
      .select('data')
      .where('id_hash', '=', hashToken(id))
      .where('expires', '>', now())
      .executeTakeFirst();
    return row && JSON.parse(row.data);
  }

  async create(id: string, data: SessionData, lifetime: number): Promise<void> {
    await this.#db.em().upsert(SessionEntity, { idHash: hashToken(id), ...toRow(data, lifetime) });
  }

  /** Never brings back a session that was ended while a request was using it. */
  async update(id: string, data: SessionData, lifetime: number): Promise<void> {
    await this.#db
      .em()
      .nativeUpdate(SessionEntity, { idHash: hashToken(id) }, toRow(data, lifetime));
  }

  async remove(id: string): Promise<void> {
    await this.#db.em().nativeDelete(SessionEntity, { idHash: hashToken(id) });
  }

  removeExpired(): Promise<number> {
    return this.#db.em().nativeDelete(SessionEntity, { expires: { $lte: now() } });
  }
}

function toRow(data: SessionData, lifetime: number) {
  return { userId: data.userId ?? null, data: JSON.stringify(data), expires: now() + lifetime };
}
