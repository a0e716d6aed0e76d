import { createQueryId, PostgresQueryCompiler } from 'kysely';
import type { Client } from 'pg';
import { messageOf, sql } from 'rubric-cms';
import { asBytes, asInt64, familyOf, holdsNumbers, isPlainNumber } from '../schema/column-types.ts';
import type { Schema } from '../schema/tables.ts';
import { type Connection, DatabaseError, type Grammar, type Row, type Sql } from './connection.ts';
import { readPostgresSchema } from './postgres-schema.ts';

const BATCH_ROWS = 200;
const UUID = /^[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}$/i;
const ORDERED_TYPES = /^(date|time|interval|money|inet|cidr|uuid|oid|bytea)\b/;

const grammar: Grammar = {
  text(field, length) {
    const whole =
      familyOf(field) === 'binary'
        ? sql`('0x' || encode(${field.ref}, 'hex'))`
        : sql`${field.ref}::text`;
    return length === undefined ? whole : sql`left(${whole}, ${sql.lit(length)})`;
  },

  matches(field, pattern) {
    // ILIKE refuses a column whose own collation is not deterministic.
    return sql`${this.text(field)} collate "default" ilike ${pattern}`;
  },

  equals(field, value) {
    const { ref, type } = field;
    const family = familyOf(field);
    if (family === 'integer' && asInt64(value) !== undefined) return sql`${ref} = ${value}::bigint`;
    if (family === 'integer' && isPlainNumber(value)) return sql`${ref} = ${value}::numeric`;
    if (family === 'decimal' && isPlainNumber(value)) return sql`${ref} = ${value}`;
    if (family === 'binary' && asBytes(value)) return sql`${ref} = ${asBytes(value)}`;
    if (type === 'uuid' && UUID.test(value)) return sql`${ref} = ${value}`;
    return sql`${this.text(field)} = ${value}`;
  },

  // Some types, such as json and point, have no order of their own.
  sortKey: (field) =>
    holdsNumbers(field) || ORDERED_TYPES.test(field.type) ? field.ref : sql`${field.ref}::text`,
};

export interface PostgresOptions {
  location: string;
  password?: string;
  /** The server stops a statement by itself, even if it misses that the client has left. */
  seconds: number;
}

export class PostgresConnection implements Connection {
  readonly grammar = grammar;
  readonly #options: PostgresOptions;
  #client?: Client;
  #isClosed = false;

  constructor(options: PostgresOptions) {
    this.#options = options;
  }

  async open(): Promise<void> {
    const { location, password, seconds } = this.#options;
    const milliseconds = Math.ceil(seconds * 1000);
    const url = new URL(location);
    if (password) url.searchParams.set('password', password);
    // Loaded here, since most sites never need it.
    const { default: pg } = await import('pg');
    if (this.#isClosed) throw new TypeError('The connection is closed.');

    await asDatabaseError(() => {
      this.#client = new pg.Client({
        connectionString: url.href,
        connectionTimeoutMillis: milliseconds,
        fallback_application_name: 'rubric',
      });
      // The statement in hand fails with the same error, and an unheard one ends the process.
      this.#client.on('error', () => {});
      return this.#client.connect();
    });
    await this.rows(sql`begin transaction isolation level repeatable read, read only`);
    await this.rows(sql`select set_config('statement_timeout', ${String(milliseconds)}, true)`);
  }

  schema(): Promise<Schema> {
    return readPostgresSchema(this);
  }

  rows(query: Sql): Promise<Row[]> {
    const compiler = new PostgresQueryCompiler();
    const compiled = compiler.compileQuery(query.toOperationNode(), createQueryId());
    return asDatabaseError(async () => {
      const values = [...compiled.parameters];
      const result = await this.#client?.query({ text: compiled.sql, values, rowMode: 'array' });
      return result?.rows ?? [];
    });
  }

  async *batches(query: Sql): AsyncIterable<Row[]> {
    await this.rows(sql`declare results no scroll cursor for ${query}`);
    let rows: Row[];
    do {
      rows = await this.rows(sql`fetch ${sql.lit(BATCH_ROWS)} from results`);
      yield rows;
    } while (rows.length === BATCH_ROWS);
    await this.rows(sql`close results`);
  }

  close(): void {
    this.#isClosed = true;
    void this.#client?.end();
  }
}

async function asDatabaseError<T>(work: () => Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (error) {
    // A host with several addresses fails with one error for each, and no message of its own.
    const cause = (error as Partial<AggregateError>).errors?.[0] ?? error;
    throw new DatabaseError(messageOf(cause));
  }
}
