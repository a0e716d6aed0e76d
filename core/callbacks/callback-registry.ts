import type { Config } from '../config/kernel-settings.ts';
import { type Failure, failed, failure, messageOf, type Result } from '../errors/failure.ts';
import { withTimeLimit } from '../errors/time-limit.ts';
import { phrase } from '../l10n/phrases.ts';
import type { ActivityLog } from '../log/activity-log.ts';
import { KERNEL, Registry, type Undo } from '../registries/registry.ts';
import { suggestion } from '../text/nearest.ts';
import {
  Callback,
  type CallbackRegistration,
  ranUncacheableCode,
  runningApps,
  runningCallbacks,
} from './callback.ts';
import { type Callbacks, namesHearing, type PointName, parseCallbackName } from './names.ts';

export interface CallbackPoint {
  /** A phrase that says when it fires. */
  description: string;
  /** Whether the code that fires it honours a veto. */
  filter?: boolean;
  /** The variants that may follow the dot, or `any` where the names are open. */
  variants?: 'any' | (() => string[]);
}

/** Callback points, their handlers, and the order in which those run. */
export class CallbackRegistry {
  readonly points = new Registry<CallbackPoint>('callback point');
  readonly #config: Config;
  readonly #log: ActivityLog;
  readonly #listeners = new Set<(point: string) => void>();
  readonly #orders = new Map<string, Callback[]>();
  #callbacks: Callback[] = [];

  constructor(config: Config, log: ActivityLog) {
    this.#config = config;
    this.#log = log;
  }

  newHook(event: string, point: CallbackPoint, owner = KERNEL): Undo {
    if (!/^\w+$/.test(event)) throw new TypeError(`"${event}" is not a valid callback point name.`);
    return this.points.add(event, point, owner);
  }

  add(registration: CallbackRegistration): Callback {
    const { name, priority, handler } = registration;
    this.#checkName(name);
    if (!Number.isInteger(priority) || priority < 1 || priority > 10) {
      throw new TypeError(`The priority of "${name}" must be a whole number from 1 to 10.`);
    }
    if (typeof handler !== 'function') throw new TypeError(`"${name}" needs a handler function.`);

    const callback = new Callback(registration);
    this.#callbacks.push(callback);
    this.#orders.clear();
    return callback;
  }

  remove(callback: Callback): void {
    this.#callbacks = this.#callbacks.filter((other) => other !== callback);
    this.#orders.clear();
  }

  all(): readonly Callback[] {
    return this.#callbacks;
  }

  /** In running order: by priority, then the most specific name first, then as registered. */
  handlersOf(point: string, apps: readonly string[], exact = false): Callback[] {
    const key = `${apps.join()} ${point} ${exact}`;
    let order = this.#orders.get(key);
    if (!order) {
      this.#checkName(point);
      order = namesHearing(point, apps, exact)
        .flatMap((name) => this.#callbacks.filter((callback) => callback.name === name))
        .sort((a, b) => a.priority - b.priority);
      this.#orders.set(key, order);
    }
    return order;
  }

  /**
   * Runs every handler, whatever the earlier ones did, and gives the first veto.
   * With `exact`, handlers of the bare event do not hear this variant.
   */
  async run<Name extends PointName>(
    point: Name,
    payload: Callbacks[Name],
    { exact = false } = {},
  ): Promise<Result<true>> {
    for (const listener of this.#listeners) listener(point);
    const running = runningCallbacks.get();
    let veto: Failure | undefined;
    for (const callback of this.handlersOf(point, runningApps.get(), exact)) {
      // A handler that causes its own event is not called again, so it cannot loop.
      if (running.includes(callback)) continue;
      const outcome = await runningCallbacks.with([...running, callback], () =>
        this.#invoke(callback, payload),
      );
      veto ??= outcome;
    }
    return veto ?? true;
  }

  /** Tells `listener` of every point that fires until the returned function is called. */
  onFire(listener: (point: string) => void): () => void {
    this.#listeners.add(listener);
    return () => this.#listeners.delete(listener);
  }

  async #invoke(callback: Callback, payload: unknown): Promise<Failure | undefined> {
    const start = performance.now();
    if (!callback.cacheable) ranUncacheableCode.set(true);
    try {
      let result = callback.handler(callback, payload as never);
      if (isThenable(result)) {
        result = await withTimeLimit(result, callback.timeout ?? this.#config.callback_timeout);
      }
      if (result === false) return failure('The plugin “[_1]” refused this.', callback.plugin);
      return failed(result) ? result : undefined;
    } catch (error) {
      await this.#report(callback, error);
      return failure('The plugin “[_1]” failed. The activity log says why.', callback.plugin);
    } finally {
      callback.stats.calls += 1;
      callback.stats.milliseconds += performance.now() - start;
    }
  }

  async #report(callback: Callback, error: unknown): Promise<void> {
    ranUncacheableCode.set(true);
    callback.stats.errors += 1;
    callback.stats.lastError = messageOf(error);
    await this.#log.addProblem({
      message: phrase('The plugin “[_1]” failed in [_2]: [_3]'),
      params: [callback.plugin, callback.name, messageOf(error)],
      category: 'callback',
      error,
    });
  }

  #checkName(name: string): void {
    const { event, variant } = parseCallbackName(name);
    const point = this.points.get(event);
    if (!point) {
      const hint = suggestion(event, this.points.keys());
      throw new TypeError(`There is no callback point "${event}".${hint}`);
    }
    if (variant === undefined || point.variants === 'any') return;
    const known = (point.variants?.() ?? []).map((each) => `${event}.${each}`);
    const wanted = `${event}.${variant}`;
    if (!known.includes(wanted)) {
      const hint = suggestion(wanted, [...known, event]);
      throw new TypeError(`There is no callback point "${wanted}".${hint}`);
    }
  }
}

function isThenable(value: unknown): value is PromiseLike<unknown> {
  return typeof (value as PromiseLike<unknown> | undefined)?.then === 'function';
}
