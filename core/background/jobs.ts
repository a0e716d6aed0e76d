import { defineEntity, type InferEntity, p } from '@mikro-orm/sqlite';
import { MINUTE, now } from '../context/clock.ts';
import { failed, messageOf } from '../errors/failure.ts';
import { withTimeLimit } from '../errors/time-limit.ts';
import { phrase } from '../l10n/phrases.ts';
import type { ActivityLog } from '../log/activity-log.ts';
import { Registry } from '../registries/registry.ts';
import type { Database } from '../storage/database.ts';
import { LEASE, whileRenewing } from './locks.ts';

export const JobEntity = defineEntity({
  name: 'Job',
  tableName: 'jobs',
  properties: {
    id: p.integer().primary(),
    kind: p.string(),
    payload: p.text(),
    /** When to try next. Claiming a job moves this on, so a dead process loses nothing. */
    due: p.integer().nullable(),
    attempts: p.integer(),
    lastError: p.text().nullable(),
  },
});

export type Job = InferEntity<typeof JobEntity>;

/** The kinds of job, with their payloads, which must survive JSON. Plugins add theirs. */
export interface Jobs {}

export type JobKind = keyof Jobs & string;

export interface JobHandler<Payload> {
  /** Throwing or returning a failure means a retry, so it must be safe to run twice. */
  run(payload: Payload): unknown;
  /** Seconds before it is cut off. The default is five minutes. */
  timeout?: number;
}

const MAX_ATTEMPTS = 10;
const DEFAULT_TIMEOUT = 5 * MINUTE;

/** Work that is stored in the database, done in the background, and retried. */
export class JobQueue {
  readonly handlers = new Registry<JobHandler<never>>('job');
  /** Called after a commit that queued a job. */
  onEnqueue?: () => void;
  readonly #db: Database;
  readonly #log: ActivityLog;

  constructor(db: Database, log: ActivityLog) {
    this.#db = db;
    this.#log = log;
  }

  /** Joins the transaction in hand, so a job exists exactly when its cause was committed. */
  async enqueue<Kind extends JobKind>(kind: Kind, payload: Jobs[Kind], due = now()): Promise<void> {
    const job = { kind, payload: JSON.stringify(payload), due, attempts: 0, lastError: null };
    await this.#db.em().insert(JobEntity, job);
    await this.#db.afterCommit(() => this.onEnqueue?.());
  }

  /** Claims and runs the job that has been due longest. False if there was none. */
  async runNext(): Promise<boolean> {
    const em = this.#db.em();
    const where = { due: { $lte: now() }, kind: this.handlers.keys() };
    const job = await em.findOne(JobEntity, where, { orderBy: { due: 'asc', id: 'asc' } });
    const handler = job && this.handlers.get(job.kind);
    if (!job || !handler) return false;

    const attempts = job.attempts + 1;
    const hold = (where: object) =>
      em.nativeUpdate(JobEntity, { id: job.id, ...where }, { attempts, due: now() + LEASE });
    if ((await hold({ attempts: job.attempts, due: job.due })) === 0) return true;

    try {
      const work = () => Promise.resolve(handler.run(JSON.parse(job.payload) as never));
      const result = await whileRenewing(
        () => hold({ attempts }),
        () => withTimeLimit(work(), handler.timeout ?? DEFAULT_TIMEOUT),
      );
      if (failed(result)) throw new Error(result.message);
      await em.nativeDelete(JobEntity, { id: job.id });
    } catch (error) {
      await this.#postpone(job, attempts, error);
    }
    return true;
  }

  /** Jobs that wait or were given up on, oldest first. */
  list(limit: number): Promise<Job[]> {
    return this.#db.em().findAll(JobEntity, { orderBy: { id: 'asc' }, limit });
  }

  async count(): Promise<{ waiting: number; failing: number }> {
    const em = this.#db.em();
    return {
      waiting: await em.count(JobEntity, { lastError: null }),
      failing: await em.count(JobEntity, { lastError: { $ne: null } }),
    };
  }

  /** Makes every job that has failed due now, including those given up on. */
  async retryFailed(): Promise<number> {
    const retry = { due: now(), attempts: 0, lastError: null };
    const count = await this.#db.em().nativeUpdate(JobEntity, { lastError: { $ne: null } }, retry);
    this.onEnqueue?.();
    return count;
  }

  async #postpone(job: Job, attempts: number, error: unknown): Promise<void> {
    const givingUp = attempts >= MAX_ATTEMPTS;
    const due = givingUp ? null : now() + MINUTE * 2 ** (attempts - 1);
    const lastError = messageOf(error);
    await this.#db.em().nativeUpdate(JobEntity, { id: job.id }, { due, lastError });
    await this.#log.add({
      level: givingUp ? 'error' : 'warning',
      category: 'job',
      message: givingUp
        ? phrase('The job “[_1]” failed for the last time: [_2]')
        : phrase('The job “[_1]” failed and will be tried again: [_2]'),
      params: [job.kind, lastError],
      error,
    });
  }
}
