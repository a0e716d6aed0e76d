import { PostgreSqlDriver } from '@mikro-orm/postgresql';
import { PostgresAdapter, PostgresIntrospector, type QueryResult } from 'kysely';
import pg from 'pg';
import { type Engine, type EngineTransaction, StorageError, WriteQueue } from './engine.ts';
import { PortableCompiler, postgresDialect } from './postgres-dialect.ts';
import { runPostgresProgram } from './postgres-programs.ts';

/** Any number will do, as long as every process uses the same. */
const WRITE_LOCK = 7_282_742;
const CONNECT_TIMEOUT_MS = 10_000;

/** Ids, times and counts all fit a JavaScript number, which is what SQLite gives. */
function numberTypes(): pg.CustomTypesConfig {
  const types = new pg.TypeOverrides();
  for (const type of [pg.types.builtins.INT8, pg.types.builtins.NUMERIC])
    types.setTypeParser(type, Number);
  return types;
}

export class PostgresEngine implements Engine {
  readonly dialect = postgresDialect;
  readonly ormDriver = PostgreSqlDriver as unknown as Engine['ormDriver'];
  readonly syntax: Engine['syntax'] = {
    createAdapter: () => new PostgresAdapter(),
    createQueryCompiler: () => new PortableCompiler(),
    createIntrospector: (db) => new PostgresIntrospector(db),
  };
  readonly #url: string;
  readonly #pool: pg.Pool;
  readonly #queue: WriteQueue;

  constructor(url: string, patienceMs: number) {
    this.#queue = new WriteQueue(patienceMs);
    this.#url = url;
    this.#pool = new pg.Pool({
      connectionString: url,
      application_name: 'rubric',
      connectionTimeoutMillis: CONNECT_TIMEOUT_MS,
      lock_timeout: patienceMs,
      keepAlive: true,
      types: numberTypes(),
    });
    // A lost connection also fails the query that uses it, and the pool then makes a new one.
    this.#pool.on('error', () => {}).on('connect', (client) => client.on('error', () => {}));
  }

  execute(sql: string, parameters: readonly unknown[]): Promise<QueryResult<unknown>> {
    return run(this.#pool, sql, parameters);
  }

  async begin(): Promise<EngineTransaction> {
    const endTurn = await this.#queue.takeTurn();
    const client = await this.#pool.connect().catch((error) => {
      endTurn();
      throw new StorageError('unreachable', error);
    });
    let isCommitted = false;
    const transaction: EngineTransaction = {
      async execute(sql, parameters) {
        const result = await run(client, sql, parameters);
        isCommitted = sql === 'commit';
        return result;
      },
      async release() {
        const isLost =
          !isCommitted &&
          (await client.query('rollback').then(
            () => false,
            () => true,
          ));
        client.release(isLost);
        endTurn();
      },
    };
    await run(client, `begin; select pg_advisory_xact_lock(${WRITE_LOCK})`).catch(async (error) => {
      await transaction.release();
      throw error;
    });
    return transaction;
  }

  async revision(): Promise<string> {
    const { rows } = await run(this.#pool, 'select pg_current_snapshot()::text as snapshot');
    return (rows[0] as { snapshot: string }).snapshot;
  }

  /** The server enforces its keys and guards its pages itself. An index can still be left unusable. */
  async check(): Promise<string[]> {
    const { rows } = await run(
      this.#pool,
      'select indexrelid::regclass::text as name from pg_index where not indisvalid',
    );
    return rows.map((row) => (row as { name: string }).name);
  }

  dump(file: string): Promise<void> {
    return runPostgresProgram('pg_dump', this.#url, [
      '--format=custom',
      '--no-owner',
      `--file=${file}`,
    ]);
  }

  close(): Promise<void> {
    return this.#pool.end();
  }
}

async function run(
  via: pg.Pool | pg.PoolClient,
  sql: string,
  parameters: readonly unknown[] = [],
): Promise<QueryResult<unknown>> {
  const {
    command,
    rowCount,
    rows = [],
  } = await via.query(sql, parameters.map(withoutNul)).catch((error) => {
    throw asTrouble(error);
  });
  // After an error that some code swallowed, PostgreSQL answers a commit by rolling back.
  if (sql === 'commit' && command === 'ROLLBACK')
    throw new Error('The transaction had failed, and was rolled back.');
  return { rows, numAffectedRows: command === 'SELECT' ? undefined : BigInt(rowCount ?? 0) };
}

/** PostgreSQL fails on a text with NUL in it, even one that is only sought. */
function withoutNul(value: unknown): unknown {
  return typeof value === 'string' ? value.replaceAll('\0', '\ufffd') : value;
}

function asTrouble(error: unknown): unknown {
  if (error instanceof TypeError) return error;
  if (!(error instanceof pg.DatabaseError) || /^(08|57P|53300)/.test(error.code ?? '')) {
    return new StorageError('unreachable', error);
  }
  if (error.code === '55P03') return new StorageError('busy', error);
  return error.code === '53100' ? new StorageError('full', error) : error;
}
