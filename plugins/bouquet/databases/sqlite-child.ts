// The program of the process that reads SQLite files. The driver is synchronous and a statement
// cannot be interrupted, so only a process of its own can be given a time limit.

import Sqlite from 'better-sqlite3';
import type { Row } from './connection.ts';

export type Request =
  | { action: 'open'; file: string }
  | { action: 'start'; sql: string; parameters: readonly unknown[] }
  | { action: 'continue' }
  | { action: 'close' };

/** A statement's rows come in batches, each of which is asked for. */
export interface Reply {
  rows?: Row[];
  hasMore?: boolean;
}

const BATCH_ROWS = 500;
const BATCH_CHARACTERS = 500_000;

let database: Sqlite.Database | undefined;
let cursor: Iterator<Row> | undefined;

function open(file: string): void {
  database = new Sqlite(file, { readonly: true, fileMustExist: true });
  database.pragma('query_only = true');
  // SQLite itself knows the case of ASCII letters only.
  database.function('fold_case', { deterministic: true }, (text: string | null) =>
    text === null ? null : text.toLowerCase().replaceAll('ς', 'σ'),
  );
  // Reading the schema shows now whether the file is a database at all.
  database.exec('begin; select count(*) from sqlite_schema');
}

function close(): void {
  cursor?.return?.();
  database?.close();
}

function nextBatch(): Reply {
  const rows: Row[] = [];
  let characters = 0;
  while (rows.length < BATCH_ROWS && characters < BATCH_CHARACTERS) {
    const next = cursor?.next();
    if (!next || next.done) return { rows };
    rows.push(next.value);
    for (const value of next.value) characters += value?.length ?? 0;
  }
  return { rows, hasMore: true };
}

export function onRequest(request: Request): Reply {
  switch (request.action) {
    case 'open':
      open(request.file);
      return {};
    case 'start': {
      const statement = database?.prepare<unknown[], Row>(request.sql);
      cursor = statement?.raw().iterate(...request.parameters);
      return nextBatch();
    }
    case 'continue':
      return nextBatch();
    case 'close':
      close();
      return {};
  }
}
