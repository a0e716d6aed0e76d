import type { Options } from '@mikro-orm/sqlite';
import { Mutex, type MutexInterface, withTimeout } from 'async-mutex';
import type { Dialect as KyselyDialect, QueryResult } from 'kysely';
import { FailureError, failure } from '../errors/failure.ts';
import { phrase } from '../l10n/phrases.ts';
import type { Dialect } from './dialect.ts';

export interface Executor {
  execute(sql: string, parameters: readonly unknown[]): Promise<QueryResult<unknown>>;
}

export interface EngineTransaction extends Executor {
  /** Rolls back whatever was not committed, and lets the next writer in. */
  release(): Promise<void>;
}

/**
 * The connections to one database. Reads never wait. Transactions take turns, across all processes,
 * which is what keeps stored counts and rules such as "one administrator stays" exact.
 */
export interface Engine extends Executor {
  readonly dialect: Dialect;
  readonly ormDriver: Options['driver'];
  readonly syntax: Omit<KyselyDialect, 'createDriver'>;
  begin(): Promise<EngineTransaction>;
  /** A cheap value that differs after any commit, by any process. */
  revision(): Promise<string>;
  /** What is wrong with the stored data's structure, if anything. */
  check(): Promise<string[]>;
  /** Writes a consistent copy to a new file, while others go on writing. */
  dump(file: string): Promise<void>;
  close(): Promise<void>;
}

const TROUBLES = {
  busy: phrase('The database is locked by other work, so nothing was changed. Try again.'),
  full: phrase('The server’s disk is full or cannot be written, so nothing was changed.'),
  unreachable: phrase('The database cannot be reached. Try again.'),
};

/** A trouble that passes. Pages answer it with 503, and the next request tries afresh. */
export class StorageError extends FailureError {
  constructor(trouble: keyof typeof TROUBLES, cause?: unknown) {
    super(failure(TROUBLES[trouble]).withStatus(503));
    this.cause = cause;
  }
}

/** The queue of one process's writers, so that only the first of them waits at the database. */
export class WriteQueue {
  readonly #mutex: MutexInterface;

  constructor(patienceMs: number) {
    this.#mutex = withTimeout(new Mutex(), patienceMs);
  }

  /** Gives the function that ends the turn. */
  takeTurn(): Promise<() => void> {
    return this.#mutex.acquire().catch(() => {
      throw new StorageError('busy');
    });
  }
}
