import { type EntityManager, type EntitySchema, MikroORM, type Options } from '@mikro-orm/sqlite';
import type { Kysely, RawBuilder } from 'kysely';
import { ScopedValue } from '../context/scope.ts';
import { type Failure, failed } from '../errors/failure.ts';
import type { Dialect } from './dialect.ts';
import type { Engine } from './engine.ts';
import { dialectFor, type QueryListener } from './engine-driver.ts';

type Effect = () => unknown;

interface Transaction {
  connection: unknown;
  effects: { run: Effect; evenOnRollback: boolean }[];
  isOpen: boolean;
}

class Rollback {
  readonly result: Failure;

  constructor(result: Failure) {
    this.result = result;
  }
}

/** The site's database. Whatever is called inside `transaction` joins that transaction. */
export class Database {
  readonly engine: Engine;
  readonly #orm: MikroORM;
  readonly #listeners = new Set<QueryListener>();
  readonly #transaction = new ScopedValue<Transaction | undefined>(() => undefined);

  private constructor(engine: Engine, entities: EntitySchema[]) {
    const driverOptions = dialectFor(engine, this.#listeners);
    this.engine = engine;
    this.#orm = new MikroORM({
      driver: engine.ormDriver,
      driverOptions,
      dbName: 'rubric',
      ensureDatabase: false,
      discovery: { warnWhenNoEntities: false },
      entities,
    } as Options);
  }

  static async open(engine: Engine, entities: EntitySchema[]): Promise<Database> {
    const db = new Database(engine, entities);
    await db.#orm.connect();
    return db;
  }

  get dialect(): Dialect {
    return this.engine.dialect;
  }

  addEntities(entities: EntitySchema[]): void {
    if (entities.length > 0) this.#orm.discoverEntity(entities);
  }

  /** A new entity manager with an empty identity map. Keep it in a variable for a unit of work. */
  em(): EntityManager {
    const em = this.#orm.em.fork({ disableContextResolution: true });
    const transaction = this.#current();
    if (transaction) em.setTransactionContext(transaction.connection);
    return em;
  }

  /** The ORM's query builder, for hot reads and bulk writes. `Tables` types its rows. */
  query<Tables = unknown>(): Kysely<Tables> {
    const connection = this.#current()?.connection ?? this.#orm.em.getConnection().getClient();
    return connection as Kysely<Tables>;
  }

  async rows<Row>(statement: RawBuilder<unknown>): Promise<Row[]> {
    return (await statement.execute(this.query())).rows as Row[];
  }

  /**
   * Commits unless `work` throws or returns a failure. All other writers wait for it,
   * so do nothing slow inside. A transaction within another is a savepoint.
   */
  async transaction<T>(work: () => Promise<T>): Promise<T> {
    const outer = this.#current();
    const effects: Transaction['effects'] = [];
    let committed = false;
    try {
      const result = await this.#orm.em
        .getConnection()
        .transactional((connection) => this.#runIn({ connection, effects, isOpen: true }, work), {
          ctx: outer?.connection as never,
        });
      committed = true;
      return result;
    } catch (error) {
      if (error instanceof Rollback) return error.result as T;
      throw error;
    } finally {
      const due = effects.filter((effect) => committed || effect.evenOnRollback);
      if (outer) outer.effects.push(...due);
      else for (const effect of due) await effect.run();
    }
  }

  /** Runs `effect` once the outermost transaction has committed, or now if there is none. */
  async afterCommit(effect: Effect, { evenOnRollback = false } = {}): Promise<void> {
    const transaction = this.#current();
    if (transaction) transaction.effects.push({ run: effect, evenOnRollback });
    else await effect();
  }

  /** Tells `listener` of every statement until the returned function is called. */
  onQuery(listener: QueryListener): () => void {
    this.#listeners.add(listener);
    return () => this.#listeners.delete(listener);
  }

  async close(): Promise<void> {
    await this.#orm.close();
    await this.engine.close();
  }

  #current(): Transaction | undefined {
    const transaction = this.#transaction.get();
    return transaction?.isOpen ? transaction : undefined;
  }

  async #runIn<T>(transaction: Transaction, work: () => Promise<T>): Promise<T> {
    try {
      const result = await this.#transaction.with(transaction, work);
      if (failed(result)) throw new Rollback(result);
      return result;
    } finally {
      transaction.isOpen = false;
    }
  }
}
