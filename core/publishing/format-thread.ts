import type { Worker } from 'node:worker_threads';
import type { Rubric } from '../site/rubric.ts';
import type { FormatRequest } from './format-worker.ts';
import { startThread } from './start-thread.ts';

type Formatted = (string | null)[];

const IDLE_MS = 1000;

/**
 * Applies text filters in another thread, so that a large build uses a second core and leaves the
 * first to requests. The thread starts on first use and ends when it has nothing to do.
 */
export class FormatThread {
  readonly #site: Rubric;
  readonly #waiting: ((formatted: Formatted) => void)[] = [];
  #worker?: Worker;
  #idleTimer?: NodeJS.Timeout;

  constructor(site: Rubric) {
    this.#site = site;
    site.events.once('close', () => this.#worker && this.#stop(this.#worker));
  }

  /** Gives what `textFilters.apply` would, or nothing for a text that the caller must format itself. */
  format(texts: { text: string; filter: string }[]): Promise<Formatted> {
    const { registry } = this.#site.textFilters;
    const requests = texts.map(({ text, filter }): FormatRequest => {
      const module = registry.get(filter)?.module;
      return module ? { text, module } : null;
    });
    if (!requests.some(Boolean)) return Promise.resolve([]);
    clearTimeout(this.#idleTimer);
    this.#worker ??= this.#start();
    this.#worker.ref();
    this.#worker.postMessage(requests);
    return new Promise((resolve) => this.#waiting.push(resolve));
  }

  #start(): Worker {
    const worker = startThread('format-worker');
    worker.on('message', (formatted: Formatted) => {
      this.#waiting.shift()?.(formatted);
      if (this.#waiting.length > 0) return;
      worker.unref();
      this.#idleTimer = setTimeout(() => this.#stop(worker), IDLE_MS).unref();
    });
    worker.on('error', (error) =>
      this.#site.logger.warn({ err: error }, 'The formatting thread failed.'),
    );
    worker.on('exit', () => this.#stop(worker));
    return worker;
  }

  #stop(worker: Worker): void {
    if (this.#worker !== worker) return;
    this.#worker = undefined;
    for (const resolve of this.#waiting.splice(0)) resolve([]);
    void worker.terminate();
  }
}
