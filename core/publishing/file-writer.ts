import { on } from 'node:events';
import type { Worker } from 'node:worker_threads';
import { startThread } from './start-thread.ts';
import { type FileToWrite, writeFiles } from './write-files.ts';

/** Fewer are written sooner than a thread starts. */
const FEWEST_FOR_A_THREAD = 300;
const BATCH_SIZE = 50;
/** Limits what waits in memory when the disk is slow. */
const MOST_BATCHES_WAITING = 20;

/** Writes a build's files, in another thread once there are many. Any call may throw an earlier write's error. */
export class FileWriter {
  readonly #batch: FileToWrite[] = [];
  #thread?: { worker: Worker; answers: AsyncIterator<unknown> };
  #count = 0;
  #waiting = 0;

  async write(file: string, content: string | Buffer): Promise<void> {
    this.#count += 1;
    // A buffer is an upload, which may be large.
    if (this.#count <= FEWEST_FOR_A_THREAD || typeof content !== 'string')
      return writeFiles([[file, content]]);
    this.#batch.push([file, content]);
    if (this.#batch.length < BATCH_SIZE) return;
    this.#sendBatch();
    await this.#waitUntil(MOST_BATCHES_WAITING);
  }

  /** Resolves when every file has been written. */
  async finish(): Promise<void> {
    writeFiles(this.#batch.splice(0));
    await this.#waitUntil(0);
  }

  /** Resolves when nothing more will be written. */
  async stop(): Promise<void> {
    await this.#thread?.worker.terminate();
  }

  #sendBatch(): void {
    if (!this.#thread) {
      const worker = startThread('write-worker');
      this.#thread = { worker, answers: on(worker, 'message') };
    }
    this.#thread.worker.postMessage(this.#batch.splice(0));
    this.#waiting += 1;
  }

  async #waitUntil(batchesWaiting: number): Promise<void> {
    for (; this.#waiting > batchesWaiting; this.#waiting -= 1) await this.#thread?.answers.next();
  }
}
