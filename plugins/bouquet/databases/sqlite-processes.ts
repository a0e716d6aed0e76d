import { extname, join } from 'node:path';
import { IsolatedProcess } from 'rubric-cms';
import type { Reply, Request } from './sqlite-child.ts';

const PROGRAM = join(import.meta.dirname, `sqlite-child${extname(import.meta.filename)}`);
const IDLE_MS = 60_000;

export type SqliteProcess = IsolatedProcess<Request, Reply>;

/** Keeps one process for a while, since a search is mostly followed by another. */
export class SqliteProcesses {
  #spare?: SqliteProcess;
  #timer?: NodeJS.Timeout;

  take(): SqliteProcess {
    const spare = this.#spare;
    this.#spare = undefined;
    return spare && !spare.hasEnded ? spare : new IsolatedProcess(PROGRAM);
  }

  /** A process that is still at work is ended. */
  giveBack(child: SqliteProcess): void {
    if (child.isBusy) {
      child.end();
      return;
    }
    child.ask({ action: 'close' }).catch(() => child.end());
    this.endSpare();
    this.#spare = child;
    this.#timer = setTimeout(() => this.endSpare(), IDLE_MS).unref();
  }

  endSpare(): void {
    clearTimeout(this.#timer);
    this.#spare?.end();
    this.#spare = undefined;
  }
}
