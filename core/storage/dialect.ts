import type { ColumnDefinitionBuilder, CreateTableBuilder, Kysely, RawBuilder } from 'kysely';

/** A text column that is searched for substrings, and the integer key of its table. */
export interface SubstringIndex {
  table: string;
  key: string;
  column: string;
}

/** Queries that each walk an index in `order`, of whose union only the first `rows` are wanted. */
export interface SortedRuns {
  runs: RawBuilder<unknown>[];
  order: RawBuilder<unknown>;
  rows: number;
}

/** All that differs from one database to another. */
export interface Dialect {
  readonly name: string;
  /** What stands for a bound value in a statement's text. The first has the index 0. */
  placeholder(index: number): string;
  /** Makes an integer column a generated primary key whose values are never used twice. */
  serialKey(column: ColumnDefinitionBuilder): ColumnDefinitionBuilder;
  /** Call it after inserting rows with ids of your own, so that generated ones follow them. */
  advanceSerialKey(db: Kysely<unknown>, table: string): Promise<void>;
  /** Keeps a table's rows in the order of its primary key where it can, so that a key takes one lookup. */
  inKeyOrder(table: CreateTableBuilder<string, string>): CreateTableBuilder<string, string>;
  createSubstringIndex(db: Kysely<unknown>, index: SubstringIndex): Promise<void>;
  /** A subquery for the keys of the rows that hold `text`, letter for letter. */
  keysContaining(index: SubstringIndex, text: string): RawBuilder<unknown>;
  /** A condition that a column holds `text`, letter for letter. It uses no index. */
  contains(column: string, text: string): RawBuilder<boolean>;
  /** Their union with its `order by`, written so that the database merges and does not sort. */
  merge(sorted: SortedRuns): RawBuilder<unknown>;
}
