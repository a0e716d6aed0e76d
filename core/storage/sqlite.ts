import { closeSync, openSync } from 'node:fs';
import Sqlite from 'better-sqlite3';
import { type SqliteDatabase, SqliteDialect, type SqliteStatement, sql } from 'kysely';
import { LRUCache } from 'lru-cache';
import { currentTrace, DebugMode, isDebugging } from '../context/trace.ts';
import type { Dialect } from './dialect.ts';

const TRIGRAM_LENGTH = 3;
const BUSY_TIMEOUT_MS = 10_000;

export type QueryListener = (sql: string, parameters: readonly unknown[]) => void;

export const sqlite: Dialect = {
  name: 'SQLite',

  serialKey: (column) => column.primaryKey().autoIncrement(),

  async createSubstringIndex(db, { table, key, column }) {
    const index = `${table}_trigrams`;
    const add = `insert into ${index} (rowid, ${column}) values (new.${key}, new.${column});`;
    const remove = `insert into ${index} (${index}, rowid, ${column})
      values ('delete', old.${key}, old.${column});`;
    const statements = [
      `create virtual table ${index} using fts5(${column}, content=${table}, content_rowid=${key},
        columnsize=0, tokenize='trigram case_sensitive 1')`,
      `create trigger ${index}_insert after insert on ${table} begin ${add} end`,
      `create trigger ${index}_delete after delete on ${table} begin ${remove} end`,
      `create trigger ${index}_update after update on ${table} begin ${remove} ${add} end`,
    ];
    for (const statement of statements) await sql.raw(statement).execute(db);
  },

  keysContaining({ table, key, column }, text) {
    if ([...text].length < TRIGRAM_LENGTH) {
      return sql`select ${sql.ref(key)} from ${sql.table(table)} where ${this.contains(column, text)}`;
    }
    const index = sql.table(`${table}_trigrams`);
    const quoted = `"${text.replaceAll('"', '""')}"`;
    return sql`select rowid from ${index} where ${index} match ${quoted}`;
  },

  contains: (column, text) => sql`instr(${sql.ref(column)}, ${text}) > 0`,
};

/** Opens the file, for its owner alone, as the connection that MikroORM drives. */
export function openSqlite(file: string, listeners: Set<QueryListener>): SqliteDialect {
  closeSync(openSync(file, 'a', 0o600));
  const connection = new Sqlite(file, { timeout: BUSY_TIMEOUT_MS });
  connection.pragma('journal_mode = wal');
  connection.pragma('synchronous = full');

  const statements = new LRUCache<string, SqliteStatement>({
    max: 500,
    maxSize: 1_000_000,
    sizeCalculation: (_statement, text) => text.length,
    // A deferred transaction that has read fails at once, without waiting, if another process writes.
    memoMethod: (text) =>
      observed(connection.prepare(text === 'begin' ? 'begin immediate' : text), listeners),
  });
  const database: SqliteDatabase = {
    prepare: (text) => statements.memo(text),
    close: () => connection.close(),
  };
  return new SqliteDialect({ database });
}

function observed(statement: Sqlite.Statement, listeners: Set<QueryListener>): SqliteStatement {
  function observe<T>(parameters: readonly unknown[], execute: () => T): T {
    for (const listener of listeners) listener(statement.source, parameters);
    if (!isDebugging(DebugMode.queries)) return execute();
    const start = performance.now();
    const result = execute();
    // The ORM writes values into the statement, and some of them are secrets.
    const masked = statement.source.replace(/'(?:[^']|'')*'/g, '?');
    currentTrace.get().queries.push({ sql: masked, milliseconds: performance.now() - start });
    return result;
  }
  // SQLite has no booleans, and its driver refuses to bind one.
  const bind = (parameters: readonly unknown[]) =>
    parameters.map((value) => (typeof value === 'boolean' ? Number(value) : value));

  return {
    reader: statement.reader,
    all: (parameters) => observe(parameters, () => statement.all(bind(parameters))),
    run: (parameters) => observe(parameters, () => statement.run(bind(parameters))),
    iterate: (parameters) => observe(parameters, () => statement.iterate(bind(parameters))),
  };
}
