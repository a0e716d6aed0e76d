import { closeSync, openSync } from 'node:fs';
import { setTimeout } from 'node:timers/promises';
import { SqliteDriver } from '@mikro-orm/sqlite';
import Sqlite from 'better-sqlite3';
import { type QueryResult, SqliteAdapter, SqliteIntrospector, SqliteQueryCompiler } from 'kysely';
import { LRUCache } from 'lru-cache';
import { type Engine, type EngineTransaction, StorageError, WriteQueue } from './engine.ts';
import { sqliteDialect } from './sqlite-dialect.ts';

const RETRY_MS = 1;
/** For each connection. The operating system caches the rest of the file. */
const CACHE_KIB = 8192;

class ConcurrentAdapter extends SqliteAdapter {
  override get supportsMultipleConnections(): boolean {
    return true;
  }
}

class SqliteConnection {
  readonly db: Sqlite.Database;
  readonly #statements = new LRUCache<string, Sqlite.Statement>({
    max: 300,
    maxSize: 500_000,
    sizeCalculation: (_statement, text) => text.length,
    memoMethod: (text) => this.db.prepare(text),
  });

  constructor(file: string) {
    this.db = new Sqlite(file);
    this.db.pragma(`cache_size = -${CACHE_KIB}`);
  }

  prepare(sql: string): Sqlite.Statement {
    return this.#statements.memo(sql);
  }

  run(sql: string, parameters: readonly unknown[] = []): QueryResult<unknown> {
    // SQLite has no booleans, and its driver refuses to bind one.
    const values = parameters.map((value) => (typeof value === 'boolean' ? Number(value) : value));
    try {
      const statement = this.prepare(sql);
      if (statement.reader) return { rows: statement.all(values) };
      const { changes, lastInsertRowid } = statement.run(values);
      return { rows: [], numAffectedRows: BigInt(changes), insertId: BigInt(lastInsertRowid) };
    } catch (error) {
      throw /^SQLITE_(FULL|IOERR|READONLY|CANTOPEN)/.test(codeOf(error))
        ? new StorageError('full', error)
        : error;
    }
  }
}

/** A file in WAL mode, with one connection that reads and one that writes. */
export class SqliteEngine implements Engine {
  readonly dialect = sqliteDialect;
  readonly ormDriver = SqliteDriver;
  readonly syntax: Engine['syntax'] = {
    createAdapter: () => new ConcurrentAdapter(),
    createQueryCompiler: () => new SqliteQueryCompiler(),
    createIntrospector: (db) => new SqliteIntrospector(db),
  };
  readonly file: string;
  readonly #reader: SqliteConnection;
  readonly #writer: SqliteConnection;
  readonly #queue: WriteQueue;
  readonly #patienceMs: number;

  constructor(file: string, patienceMs: number) {
    this.#queue = new WriteQueue(patienceMs);
    this.#patienceMs = patienceMs;
    closeSync(openSync(file, 'a', 0o600));
    this.file = file;
    this.#writer = new SqliteConnection(file);
    this.#writer.db.pragma('journal_mode = wal');
    this.#writer.db.pragma('synchronous = full');
    this.#writer.db.pragma('foreign_keys = on');
    // SQLite's own waiting would stop the whole process, so `#whenUnlocked` waits in its place.
    this.#writer.db.pragma('busy_timeout = 0');
    this.#reader = new SqliteConnection(file);
  }

  async execute(sql: string, parameters: readonly unknown[]): Promise<QueryResult<unknown>> {
    if (/^\s*(select|with)\b/i.test(sql) && this.#reader.prepare(sql).readonly) {
      return this.#reader.run(sql, parameters);
    }
    const endTurn = await this.#queue.takeTurn();
    try {
      return await this.#whenUnlocked(sql, parameters);
    } finally {
      endTurn();
    }
  }

  async begin(): Promise<EngineTransaction> {
    const writer = this.#writer;
    const endTurn = await this.#queue.takeTurn();
    await this.#whenUnlocked('begin immediate').catch((error) => {
      endTurn();
      throw error;
    });
    return {
      async execute(sql, parameters) {
        // A full disk makes SQLite roll back by itself, after which a statement would commit alone.
        if (!writer.db.inTransaction) throw new StorageError('full');
        return writer.run(sql, parameters);
      },
      async release() {
        try {
          if (writer.db.inTransaction) writer.run('rollback');
        } finally {
          endTurn();
        }
      },
    };
  }

  async revision(): Promise<string> {
    return String(this.#reader.prepare('pragma data_version').pluck().get());
  }

  async check(): Promise<string[]> {
    const { db } = this.#reader;
    const faults = db.prepare<[], string>('pragma integrity_check(20)').pluck().all();
    const orphans = db
      .prepare<[], { table: string; parent: string }>('pragma foreign_key_check')
      .all();
    const brokenLinks = new Set(orphans.map(({ table, parent }) => `${table} → ${parent}`));
    return [...faults.filter((fault) => fault !== 'ok'), ...brokenLinks];
  }

  async dump(file: string): Promise<void> {
    closeSync(openSync(file, 'wx', 0o600));
    const source = new Sqlite(this.file);
    try {
      // The copy is made in steps. Without a snapshot held, each write would make it start again.
      source.exec('begin; select 1 from sqlite_schema limit 1');
      await source.backup(file);
    } finally {
      source.close();
    }
  }

  async close(): Promise<void> {
    this.#reader.db.close();
    this.#writer.db.close();
  }

  async #whenUnlocked(
    sql: string,
    parameters: readonly unknown[] = [],
  ): Promise<QueryResult<unknown>> {
    const deadline = Date.now() + this.#patienceMs;
    for (;;) {
      try {
        return this.#writer.run(sql, parameters);
      } catch (error) {
        if (!codeOf(error).startsWith('SQLITE_BUSY')) throw error;
        if (Date.now() > deadline) throw new StorageError('busy', error);
        await setTimeout(RETRY_MS);
      }
    }
  }
}

function codeOf(error: unknown): string {
  return String((error as { code?: string }).code);
}
