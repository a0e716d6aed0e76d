import type { RawBuilder } from 'rubric-cms';
import type { Column, Schema } from '../schema/tables.ts';

/** Every value is read as text, so that no driver rounds a number or moves a time. */
export type Row = (string | null)[];

export type Sql = RawBuilder<unknown>;

/** A column, with the SQL that names it. */
export type Field = Column & { ref: Sql };

/** The expressions that differ by database. */
export interface Grammar {
  /** The value as it is shown, or its first `length` characters. */
  text(field: Field, length?: number): Sql;
  /** LIKE without regard to case, with a backslash to escape. */
  matches(field: Field, pattern: string): Sql;
  /** Uses an index if there is one. A value of the wrong type matches nothing. */
  equals(field: Field, value: string): Sql;
  sortKey(field: Field): Sql;
}

/** One read-only transaction. What the database refuses is thrown as a `DatabaseError`. */
export interface Connection {
  readonly grammar: Grammar;
  open(): Promise<void>;
  schema(): Promise<Schema>;
  rows(query: Sql): Promise<Row[]>;
  /** For results of any size. */
  batches(query: Sql): AsyncIterable<Row[]>;
  /** Also stops a statement that is still running. */
  close(): void;
}

export class DatabaseError extends Error {}
