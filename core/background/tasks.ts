import { defineEntity, p } from '@mikro-orm/sqlite';
import type { CallbackRegistry } from '../callbacks/callback-registry.ts';
import { DAY, HOUR, now } from '../context/clock.ts';
import { ErrorHandler } from '../errors/error-handler.ts';
import { failed, messageOf, type Result } from '../errors/failure.ts';
import { withTimeLimit } from '../errors/time-limit.ts';
import { phrase } from '../l10n/phrases.ts';
import type { ActivityLog } from '../log/activity-log.ts';
import { Registry } from '../registries/registry.ts';
import type { Database } from '../storage/database.ts';
import { withLock } from './locks.ts';

declare module '../callbacks/names.ts' {
  interface Callbacks {
    PeriodicTask: Record<string, never>;
  }
}

export const TaskRunEntity = defineEntity({
  name: 'TaskRun',
  tableName: 'task_runs',
  properties: {
    key: p.string().primary(),
    lastRun: p.integer(),
    lastError: p.text().nullable(),
  },
});

export interface Task {
  /** A phrase. */
  label: string;
  /** The least number of seconds between runs. The default is a day. */
  frequency?: number;
  /** Seconds before it is cut off. The default is an hour. */
  timeout?: number;
  /** A number above zero says that it did something, which is noted in the activity log. */
  run(): unknown;
}

export interface TaskStatus {
  key: string;
  label: string;
  plugin: string;
  lastRun: number | null;
  nextRun: number;
  lastError: string | null;
}

export interface TaskOutcome {
  key: string;
  didWork: boolean;
  error: string | null;
}

/** Periodic tasks. One process runs them at a time. */
export class TaskRunner extends ErrorHandler {
  readonly registry = new Registry<Task>('task');
  readonly #db: Database;
  readonly #log: ActivityLog;
  readonly #callbacks: CallbackRegistry;

  constructor(db: Database, log: ActivityLog, callbacks: CallbackRegistry) {
    super();
    this.#db = db;
    this.#log = log;
    this.#callbacks = callbacks;
    callbacks.newHook('PeriodicTask', { description: phrase('Before the due tasks run.') });
  }

  async statuses(): Promise<TaskStatus[]> {
    const runs = await this.#db.em().findAll(TaskRunEntity);
    return this.registry.entries().map(({ key, owner, item: task }) => {
      const run = runs.find((each) => each.key === key);
      return {
        key,
        label: task.label,
        plugin: owner,
        lastRun: run?.lastRun ?? null,
        nextRun: run ? run.lastRun + (task.frequency ?? DAY) : now(),
        lastError: run?.lastError ?? null,
      };
    });
  }

  /** Runs the tasks that are due or, given keys, those tasks whether due or not. */
  async run(keys: string[] = []): Promise<Result<TaskOutcome[]>> {
    const unknown = keys.find((key) => !this.registry.get(key));
    if (unknown !== undefined)
      return this.error('There is no task “[_1]”.', unknown).withStatus(404);
    const outcomes = await withLock(this.#db, 'tasks', () => this.#runLocked(keys));
    return outcomes ?? this.error('Tasks are already running.').withStatus(409);
  }

  async #runLocked(keys: string[]): Promise<TaskOutcome[]> {
    await this.#callbacks.run('PeriodicTask', {});
    const isWanted = ({ key, nextRun }: TaskStatus) =>
      keys.length > 0 ? keys.includes(key) : nextRun <= now();
    const outcomes: TaskOutcome[] = [];
    for (const status of (await this.statuses()).filter(isWanted)) {
      outcomes.push(await this.#runOne(status));
    }

    const busy = outcomes.filter((outcome) => outcome.didWork).map((outcome) => outcome.key);
    if (busy.length > 0) {
      const message = phrase('These tasks had work to do: [_1]');
      await this.#log.add({ category: 'task', message, params: [busy.join(', ')] });
    }
    return outcomes;
  }

  async #runOne({ key, plugin }: TaskStatus): Promise<TaskOutcome> {
    const task = this.registry.get(key) as Task;
    const outcome: TaskOutcome = { key, didWork: false, error: null };
    try {
      const result = await withTimeLimit(Promise.resolve(task.run()), task.timeout ?? HOUR);
      if (failed(result)) throw new Error(result.message);
      outcome.didWork = typeof result === 'number' && result > 0;
    } catch (error) {
      outcome.error = messageOf(error);
      await this.#log.add({
        level: 'error',
        category: 'task',
        message: phrase('The plugin “[_1]” failed in [_2]: [_3]'),
        params: [plugin, key, outcome.error],
        error,
      });
    }
    // A failure counts as a run too, or a broken task would run every minute.
    await this.#db.em().upsert(TaskRunEntity, { key, lastRun: now(), lastError: outcome.error });
    return outcome;
  }
}
