import type { CompiledQuery, DatabaseConnection, Dialect, Driver, QueryResult } from 'kysely';
import { currentTrace, DebugMode, isDebugging } from '../context/trace.ts';
import type { Engine, EngineTransaction } from './engine.ts';

export type QueryListener = (sql: string, parameters: readonly unknown[]) => void;

/** Holds nothing of the engine's until a transaction begins, so there can be any number. */
class EngineConnection implements DatabaseConnection {
  readonly #engine: Engine;
  readonly #listeners: Set<QueryListener>;
  #transaction?: EngineTransaction;

  constructor(engine: Engine, listeners: Set<QueryListener>) {
    this.#engine = engine;
    this.#listeners = listeners;
  }

  executeQuery<Row>({ sql, parameters }: CompiledQuery): Promise<QueryResult<Row>> {
    return this.run(sql, parameters) as Promise<QueryResult<Row>>;
  }

  async *streamQuery<Row>(query: CompiledQuery): AsyncGenerator<QueryResult<Row>> {
    yield await this.executeQuery<Row>(query);
  }

  async run(sql: string, parameters: readonly unknown[] = []): Promise<QueryResult<unknown>> {
    for (const listener of this.#listeners) listener(sql, parameters);
    const start = performance.now();
    const result = await (this.#transaction ?? this.#engine).execute(sql, parameters);
    if (isDebugging(DebugMode.queries)) {
      // The ORM writes values into the statement, and some of them are secrets.
      const masked = sql.replace(/'(?:[^']|'')*'/g, '?');
      currentTrace.get().queries.push({ sql: masked, milliseconds: performance.now() - start });
    }
    return result;
  }

  async begin(): Promise<void> {
    this.#transaction = await this.#engine.begin();
  }

  async commit(): Promise<void> {
    try {
      await this.run('commit');
    } finally {
      await this.release();
    }
  }

  async release(): Promise<void> {
    const transaction = this.#transaction;
    this.#transaction = undefined;
    await transaction?.release();
  }
}

/** Lets MikroORM, and its query builder Kysely, drive an engine. */
export function dialectFor(engine: Engine, listeners: Set<QueryListener>): Dialect {
  const atSavepoint = (command: string) => async (connection: EngineConnection, name: string) => {
    await connection.run(`${command} "${name}"`);
  };
  const driver: Driver = {
    init: async () => {},
    acquireConnection: async () => new EngineConnection(engine, listeners),
    beginTransaction: (connection: EngineConnection) => connection.begin(),
    commitTransaction: (connection: EngineConnection) => connection.commit(),
    rollbackTransaction: (connection: EngineConnection) => connection.release(),
    releaseConnection: (connection: EngineConnection) => connection.release(),
    savepoint: atSavepoint('savepoint'),
    rollbackToSavepoint: atSavepoint('rollback to'),
    releaseSavepoint: atSavepoint('release'),
    destroy: async () => {},
  };
  return { ...engine.syntax, createDriver: () => driver };
}
