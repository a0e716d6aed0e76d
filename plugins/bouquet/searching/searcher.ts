import type { Readable } from 'node:stream';
import { failed, type Result, Service } from 'rubric-cms';
import type { Address } from '../databases/addresses.ts';
import type { Row } from '../databases/connection.ts';
import { DatabaseReader } from '../databases/reader.ts';
import { openScratchFile, writeCsv } from './csv-file.ts';
import { bouquetSettings } from './settings.ts';
import { type Search, Statements } from './statements.ts';

export interface Results {
  total: number;
  page: number;
  pages: number;
  rows: Row[];
  /** A value with more characters than this was cut. */
  maxLength: number;
}

const MAX_LENGTH_IN_LIST = 200;
const MAX_LENGTH_ALONE = 20_000;

export class Searcher extends Service {
  readonly #reader = this.site.instanceOf(DatabaseReader);
  readonly #settings = this.site.settings.of(bouquetSettings);

  /** Whether the database can be read at all. */
  check(address: Address): Promise<Result<true>> {
    return this.#reader.read(address, this.#settings.time_limit, async () => true as const);
  }

  /** A page beyond the end gives the last one. */
  find(address: Address, search: Search, wantedPage: number): Promise<Result<Results>> {
    const { page_size, time_limit } = this.#settings;
    return this.#reader.read(address, time_limit, async (connection) => {
      const statements = new Statements(connection.grammar, search);
      const [counted] = await connection.rows(statements.count());
      const total = Number(counted?.[0]);
      const pages = Math.max(1, Math.ceil(total / page_size));
      const page = Math.min(wantedPage, pages);
      const maxLength = total === 1 ? MAX_LENGTH_ALONE : MAX_LENGTH_IN_LIST;
      const query = statements.page(page, page_size, maxLength + 1);
      return { total, page, pages, maxLength, rows: total ? await connection.rows(query) : [] };
    });
  }

  /**
   * Every match, as CSV. It is written to a file first, so that a slow client holds no lock on the
   * database, and a search that fails gives a message and not half a download.
   */
  async download(address: Address, search: Search): Promise<Result<Readable>> {
    const file = await openScratchFile();
    try {
      const seconds = this.#settings.download_time_limit;
      const written = await this.#reader.read(address, seconds, (connection) => {
        const query = new Statements(connection.grammar, search).rows();
        return writeCsv(file, search.table.columns, connection.batches(query));
      });
      if (!failed(written)) return file.createReadStream({ start: 0 });
      await file.close();
      return written;
    } catch (error) {
      await file.close();
      throw error;
    }
  }
}
