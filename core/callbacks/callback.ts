import { ScopedValue } from '../context/scope.ts';
import { ErrorHandler } from '../errors/error-handler.ts';

/** At a filter point, returning `false` or a failure is a veto. Other results are ignored. */
export type Handler<Payload> = (callback: Callback, payload: Payload) => unknown;

export interface CallbackOptions {
  /** Seconds to wait for an asynchronous handler, in place of `callback_timeout`. */
  timeout?: number;
  /** In place of the plugin's own `cacheable`. */
  cacheable?: boolean;
}

export interface CallbackRegistration extends CallbackOptions {
  name: string;
  priority: number;
  plugin: string;
  handler: Handler<never>;
}

/** One registered handler. It is the handler's first argument: `return callback.error(…)`. */
export class Callback extends ErrorHandler {
  readonly name: string;
  readonly priority: number;
  readonly plugin: string;
  readonly handler: Handler<never>;
  readonly timeout?: number;
  readonly cacheable: boolean;
  /** Since the site started. */
  readonly stats = { calls: 0, milliseconds: 0, errors: 0, lastError: '' };

  constructor({ name, priority, plugin, handler, timeout, cacheable }: CallbackRegistration) {
    super();
    this.name = name;
    this.priority = priority;
    this.plugin = plugin;
    this.handler = handler;
    this.timeout = timeout;
    this.cacheable = cacheable ?? false;
  }
}

/** Whether a plugin has had a hand in the request that expects to have one in every request. */
export const ranUncacheableCode = new ScopedValue(() => false);

/** The handlers that the running code was called from, the innermost last. */
export const runningCallbacks = new ScopedValue<readonly Callback[]>(() => []);

/** The id of the application that serves the request in hand, then those of its ancestors. */
export const runningApps = new ScopedValue<readonly string[]>(() => []);
