import { extname, join } from 'node:path';
import { failure, IsolatedProcess, messageOf, ProcessEndedError, type Result } from 'rubric-cms';
import type { FetchedPage } from 'rubric-cms/plugins/rubric';
import type { Readable } from './readable.ts';

const PROGRAM = join(import.meta.dirname, `readable${extname(import.meta.filename)}`);
const MAX_HEAP_MB = 384;
const IDLE_MS = 10_000;

/** Makes pages readable, one at a time, in a process that is ended if it needs too long or too much. */
export class PageParser {
  readonly #seconds: number;
  #process?: IsolatedProcess<FetchedPage, Readable>;
  #queue: Promise<unknown> = Promise.resolve();
  #idleTimer?: NodeJS.Timeout;

  /** `seconds` is the time limit for one page. */
  constructor(seconds: number) {
    this.#seconds = seconds;
  }

  read(page: FetchedPage): Promise<Result<Readable>> {
    const result = this.#queue.then(() => this.#readNow(page));
    this.#queue = result;
    return result;
  }

  /** The next page starts a new process. */
  stop(): void {
    clearTimeout(this.#idleTimer);
    this.#process?.end();
    this.#process = undefined;
  }

  async #readNow(page: FetchedPage): Promise<Result<Readable>> {
    clearTimeout(this.#idleTimer);
    let isLate = false;
    const timer = setTimeout(() => {
      isLate = true;
      this.stop();
    }, this.#seconds * 1000);
    try {
      this.#process ??= new IsolatedProcess(PROGRAM, { maxHeapMb: MAX_HEAP_MB });
      const readable = await this.#process.ask(page);
      this.#idleTimer = setTimeout(() => this.stop(), IDLE_MS).unref();
      return readable;
    } catch (error) {
      this.stop();
      if (isLate) return failure('The page is too complex to read.');
      return error instanceof ProcessEndedError && error.isOutOfMemory
        ? failure('The page needs too much memory to read.')
        : failure('The page could not be read. [_1]', messageOf(error));
    } finally {
      clearTimeout(timer);
    }
  }
}
