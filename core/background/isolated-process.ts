import { type ChildProcess, fork } from 'node:child_process';
import { extname, join } from 'node:path';
import type { Outcome } from './isolated-child.ts';

const PROGRAM = join(import.meta.dirname, `isolated-child${extname(import.meta.filename)}`);
/** How an abort shows where there are no signals. */
const ABORTED = 134;

export class ProcessEndedError extends Error {
  readonly isOutOfMemory: boolean;

  constructor(isOutOfMemory: boolean) {
    super(isOutOfMemory ? 'The process ran out of memory.' : 'The process has ended.');
    this.isOutOfMemory = isOutOfMemory;
  }
}

/**
 * Runs a module's `onRequest` function in a child process, for work that may never finish or may
 * use up its memory. A thread would not do: when one runs out of memory, V8 may abort the server.
 * The module can import packages, but not `rubric-cms`. Requests are answered in turn.
 */
export class IsolatedProcess<Request, Reply> {
  readonly #child: ChildProcess;
  readonly #waiting: PromiseWithResolvers<Reply>[] = [];
  #end?: ProcessEndedError;

  constructor(file: string, { maxHeapMb }: { maxHeapMb?: number } = {}) {
    this.#child = fork(PROGRAM, [file, String(process.pid)], {
      execArgv: maxHeapMb ? [`--max-old-space-size=${maxHeapMb}`] : [],
      serialization: 'advanced',
      stdio: 'ignore',
    });
    this.#child
      .on('message', (outcome: Outcome<Reply>) => this.#settle(outcome))
      .on('exit', (code, signal) => this.#noteEnd(signal === 'SIGABRT' || code === ABORTED))
      .on('error', () => this.end());
    this.#holdParentWhileBusy();
  }

  get hasEnded(): boolean {
    return this.#end !== undefined;
  }

  get isBusy(): boolean {
    return this.#waiting.length > 0;
  }

  /** Throws an error with the message of what `onRequest` threw, or a `ProcessEndedError`. */
  async ask(request: Request): Promise<Reply> {
    if (this.#end) throw this.#end;
    this.#child.send({ request });
    const reply = Promise.withResolvers<Reply>();
    this.#waiting.push(reply);
    this.#holdParentWhileBusy();
    return reply.promise;
  }

  /** Kills the process, whatever it is doing. */
  end(): void {
    this.#child.kill('SIGKILL');
    this.#noteEnd(false);
  }

  #settle(outcome: Outcome<Reply>): void {
    const waiting = this.#waiting.shift();
    if ('error' in outcome) waiting?.reject(new Error(outcome.error));
    else waiting?.resolve(outcome.reply);
    this.#holdParentWhileBusy();
  }

  #noteEnd(isOutOfMemory: boolean): void {
    this.#end ??= new ProcessEndedError(isOutOfMemory);
    for (const { reject } of this.#waiting.splice(0)) reject(this.#end);
  }

  #holdParentWhileBusy(): void {
    const method = this.isBusy ? 'ref' : 'unref';
    this.#child[method]();
    this.#child.channel?.[method]();
  }
}
