import { Semaphore } from 'async-mutex';
import { type Result, Service } from 'rubric-cms';
import type { Address } from './addresses.ts';
import { type Connection, DatabaseError } from './connection.ts';
import { PostgresConnection } from './postgres.ts';
import { SqliteConnection } from './sqlite.ts';
import { SqliteProcesses } from './sqlite-processes.ts';

const MAX_CONNECTIONS = 3;
const EXPIRED = Symbol('expired');

type Work<T> = (connection: Connection) => Promise<T>;

/** The only way to a database: read-only, for a limited time, and a few at once. */
export class DatabaseReader extends Service {
  readonly #processes = new SqliteProcesses();
  readonly #turns = new Semaphore(MAX_CONNECTIONS);

  async read<T>(address: Address, seconds: number, work: Work<T>): Promise<Result<T>> {
    try {
      const outcome = await this.#turns.runExclusive(() =>
        this.#readWithin(address, seconds, work),
      );
      if (outcome !== EXPIRED) return outcome;
      return this.error(
        'The database did not answer within [quant,_1,second,seconds], so the search was stopped.',
        seconds,
      ).withStatus(503);
    } catch (error) {
      if (!(error instanceof DatabaseError)) throw error;
      return this.error('Cannot read [_1]: [_2]', address.location, error.message).withStatus(503);
    }
  }

  close(): void {
    this.#processes.endSpare();
  }

  async #readWithin<T>(address: Address, seconds: number, work: Work<T>) {
    const connection: Connection =
      address.kind === 'sqlite'
        ? new SqliteConnection(address.location, this.#processes)
        : new PostgresConnection({ ...address, seconds: seconds + 1 });
    const expiry = Promise.withResolvers<typeof EXPIRED>();
    const timer = setTimeout(() => expiry.resolve(EXPIRED), seconds * 1000);
    try {
      return await Promise.race([connection.open().then(() => work(connection)), expiry.promise]);
    } finally {
      clearTimeout(timer);
      connection.close();
    }
  }
}
