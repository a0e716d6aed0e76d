import { access, constants, stat } from 'node:fs/promises';
import { createQueryId, SqliteQueryCompiler } from 'kysely';
import { messageOf, ProcessEndedError, sql, translate } from 'rubric-cms';
import { asBytes, asInt64, isPlainNumber } from '../schema/column-types.ts';
import type { Schema } from '../schema/tables.ts';
import { type Connection, DatabaseError, type Grammar, type Row, type Sql } from './connection.ts';
import type { Reply, Request } from './sqlite-child.ts';
import type { SqliteProcess, SqliteProcesses } from './sqlite-processes.ts';
import { readSqliteSchema } from './sqlite-schema.ts';

// Any column can hold a value of any type, so these go by the value and not by the declaration.
const grammar: Grammar = {
  text({ ref }, length) {
    const cut = (value: Sql) =>
      length === undefined ? value : sql`substr(${value}, 1, ${sql.lit(length)})`;
    return cut(sql`case typeof(${ref})
      when 'blob' then '0x' || lower(hex(${cut(ref)})) else cast(${ref} as text) end`);
  },

  matches(field, pattern) {
    const text = this.text(field);
    return /^\p{ASCII}*$/u.test(pattern)
      ? sql`${text} like ${pattern} escape '\\'`
      : sql`fold_case(${text}) like fold_case(${pattern}) escape '\\'`;
  },

  equals({ ref }, value) {
    const other = asInt64(value) ?? asBytes(value) ?? (isPlainNumber(value) && Number(value));
    if (other === false) return sql`${ref} = ${value}`;
    // The test of the type keeps the text 007 from also finding the text 7.
    return sql`(${ref} = ${value} or (${ref} = ${other} and typeof(${ref}) <> 'text'))`;
  },

  sortKey: ({ ref }) => ref,
};

export class SqliteConnection implements Connection {
  readonly grammar = grammar;
  readonly #file: string;
  readonly #processes: SqliteProcesses;
  #child?: SqliteProcess;

  constructor(file: string, processes: SqliteProcesses) {
    this.#file = file;
    this.#processes = processes;
    this.#child = processes.take();
  }

  async open(): Promise<void> {
    const fault = await faultOfFile(this.#file);
    if (fault) throw new DatabaseError(fault);
    await this.#ask({ action: 'open', file: this.#file });
  }

  schema(): Promise<Schema> {
    return readSqliteSchema(this);
  }

  async rows(query: Sql): Promise<Row[]> {
    return (await Array.fromAsync(this.batches(query))).flat();
  }

  async *batches(query: Sql): AsyncIterable<Row[]> {
    const compiled = new SqliteQueryCompiler().compileQuery(
      query.toOperationNode(),
      createQueryId(),
    );
    // SQLite has no booleans, and its driver refuses to bind one.
    const parameters = compiled.parameters.map((value) =>
      typeof value === 'boolean' ? Number(value) : value,
    );
    let reply = await this.#ask({ action: 'start', sql: compiled.sql, parameters });
    yield reply.rows ?? [];
    while (reply.hasMore) {
      reply = await this.#ask({ action: 'continue' });
      yield reply.rows ?? [];
    }
  }

  close(): void {
    if (this.#child) this.#processes.giveBack(this.#child);
    this.#child = undefined;
  }

  async #ask(request: Request): Promise<Reply> {
    // Work that was cut off must not reach a process that now serves another search.
    if (!this.#child) throw new TypeError('The connection is closed.');
    try {
      return await this.#child.ask(request);
    } catch (error) {
      const hasEnded = error instanceof ProcessEndedError;
      throw new DatabaseError(
        hasEnded ? translate('The process that read it has ended.') : messageOf(error),
      );
    }
  }
}

/** SQLite says "unable to open database file" for all of these. */
async function faultOfFile(file: string): Promise<string | undefined> {
  try {
    await access(file, constants.R_OK);
    return (await stat(file)).isFile() ? undefined : translate('It is not a file.');
  } catch (error) {
    const isMissing = (error as NodeJS.ErrnoException).code === 'ENOENT';
    return isMissing ? translate('There is no such file.') : messageOf(error);
  }
}
