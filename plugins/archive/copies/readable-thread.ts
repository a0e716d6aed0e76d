import { once } from 'node:events';
import { extname, join } from 'node:path';
import { Worker } from 'node:worker_threads';
import { failure, messageOf, type Result } from 'rubric-cms';
import type { FetchedPage } from 'rubric-cms/plugins/rubric';
import type { Readable } from './readable-worker.ts';

const WORKER_FILE = join(import.meta.dirname, `readable-worker${extname(import.meta.filename)}`);
const MAX_HEAP_MB = 384;
const IDLE_MS = 10_000;

/** Makes pages readable, one at a time, in a thread that is ended if it needs too long or too much. */
export class ReadableThread {
  readonly #seconds: number;
  #worker?: Worker;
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

  /** The next page starts a new thread. */
  stop(): void {
    clearTimeout(this.#idleTimer);
    void this.#worker?.terminate();
    this.#worker = undefined;
  }

  async #readNow(page: FetchedPage): Promise<Result<Readable>> {
    clearTimeout(this.#idleTimer);
    const signal = AbortSignal.timeout(this.#seconds * 1000);
    try {
      this.#worker ??= startWorker();
      this.#worker.ref();
      this.#worker.postMessage(page);
      const [readable] = await once(this.#worker, 'message', { signal });
      this.#worker?.unref();
      this.#idleTimer = setTimeout(() => this.stop(), IDLE_MS).unref();
      return readable as Readable;
    } catch (error) {
      this.stop();
      return signal.aborted
        ? failure('The page is too complex to read.')
        : failure('The page could not be read. [_1]', messageOf(error));
    }
  }
}

function startWorker(): Worker {
  const worker = new Worker(WORKER_FILE, {
    resourceLimits: { maxOldGenerationSizeMb: MAX_HEAP_MB },
  });
  // An error after the page was given up on has no one to go to, and would end the process.
  return worker.on('error', () => {});
}
