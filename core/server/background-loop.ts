import { PluginLoader } from '../plugins/plugin-loader.ts';
import type { Rubric } from '../site/rubric.ts';

const POLL_MS = 2000;
const TASK_CHECK_MS = 60_000;

/** Repeats some work, never overlapping itself. An error is logged and does not end it. */
class Repeater {
  readonly #work: () => Promise<unknown>;
  readonly #onError: (error: unknown) => void;
  readonly #timer: NodeJS.Timeout;
  #running?: Promise<void>;
  #isWantedAgain = false;

  constructor(intervalMs: number, work: () => Promise<unknown>, onError: (error: unknown) => void) {
    this.#work = work;
    this.#onError = onError;
    this.#timer = setInterval(() => this.runSoon(), intervalMs).unref();
  }

  runSoon(): Promise<void> {
    this.#isWantedAgain = true;
    this.#running ??= this.#runWhileWanted();
    return this.#running;
  }

  async stop(): Promise<void> {
    clearInterval(this.#timer);
    this.#isWantedAgain = false;
    await this.#running;
  }

  async #runWhileWanted(): Promise<void> {
    do {
      // Lets the request that asked for the work be answered first.
      await new Promise(setImmediate);
      this.#isWantedAgain = false;
      await this.#work().catch(this.#onError);
    } while (this.#isWantedAgain);
    this.#running = undefined;
  }
}

/** What a serving process does between requests: jobs, tasks, and settings stored by others. */
export class BackgroundLoop {
  readonly #site: Rubric;
  readonly #jobs: Repeater;
  readonly #others: Repeater[];
  #isStopping = false;

  constructor(site: Rubric, { runTasks = true } = {}) {
    const onError = (error: unknown) =>
      site.logger.error({ err: error }, 'Background work failed.');
    this.#site = site;
    this.#jobs = new Repeater(POLL_MS, () => this.#runDueJobs(), onError);
    this.#others = [new Repeater(POLL_MS, () => site.run(() => this.#refreshSettings()), onError)];
    if (runTasks) {
      this.#others.push(
        new Repeater(TASK_CHECK_MS, () => site.run(() => site.tasks.run()), onError),
      );
    }
    site.jobs.onEnqueue = () => void this.#jobs.runSoon();
    void this.#jobs.runSoon();
  }

  /** Resolves when no job is due. */
  finishJobs(): Promise<void> {
    return this.#jobs.runSoon();
  }

  /** Lets the work in hand finish, and starts no more. */
  async stop(): Promise<void> {
    this.#isStopping = true;
    this.#site.jobs.onEnqueue = undefined;
    await Promise.all([this.#jobs, ...this.#others].map((repeater) => repeater.stop()));
  }

  async #runDueJobs(): Promise<void> {
    const site = this.#site;
    while (!this.#isStopping && (await site.run(() => site.jobs.runNext()))) {
      await new Promise(setImmediate);
    }
  }

  async #refreshSettings(): Promise<void> {
    await this.#site.storedSettings.refreshIfStale();
    if (this.#site.instanceOf(PluginLoader).isOutdated) await this.#site.reload();
  }
}
