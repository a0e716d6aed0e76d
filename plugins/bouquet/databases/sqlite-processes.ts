import { fork } from 'node:child_process';
import { extname, join } from 'node:path';
import { translate } from 'rubric-cms';
import { DatabaseError } from './connection.ts';
import type { Reply, Request } from './sqlite-child.ts';

const PROGRAM = join(import.meta.dirname, `sqlite-child${extname(import.meta.filename)}`);
const IDLE_MS = 60_000;

/** A child process that answers one request at a time. */
export class SqliteProcess {
  readonly #child = fork(PROGRAM, { execArgv: [], serialization: 'advanced', stdio: 'ignore' });
  #onReply?: (reply: Reply | undefined) => void;
  #hasEnded = false;

  constructor() {
    const onEnd = () => {
      this.#hasEnded = true;
      this.#onReply?.(undefined);
    };
    this.#child.on('message', (reply: Reply) => this.#onReply?.(reply));
    this.#child.on('exit', onEnd).on('error', onEnd);
  }

  get isIdle(): boolean {
    return !this.#hasEnded && !this.#onReply;
  }

  async ask(request: Request): Promise<Reply> {
    const reply = await new Promise<Reply | undefined>((resolve) => {
      this.#onReply = resolve;
      this.tell(request);
    });
    this.#onReply = undefined;
    if (!reply) throw new DatabaseError(translate('The process that read it has ended.'));
    if (reply.error !== undefined) throw new DatabaseError(reply.error);
    return reply;
  }

  tell(request: Request): void {
    this.#child.send(request);
  }

  end(): void {
    this.#child.kill('SIGKILL');
  }
}

/** Keeps one process for a while, since a search is mostly followed by another. */
export class SqliteProcesses {
  #spare?: SqliteProcess;
  #timer?: NodeJS.Timeout;

  take(): SqliteProcess {
    const spare = this.#spare;
    this.#spare = undefined;
    return spare?.isIdle ? spare : new SqliteProcess();
  }

  /** A process that is still at work is ended. */
  giveBack(child: SqliteProcess): void {
    if (!child.isIdle) {
      child.end();
      return;
    }
    child.tell({ action: 'close' });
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
