import type { User } from '../accounts/user.ts';
import { ScopedValue } from '../context/scope.ts';
import type { Failure } from '../errors/failure.ts';
import type { App } from './app.ts';
import type { WebRequest } from './request.ts';
import type { WebResponse } from './response.ts';
import type { RunMode } from './run-modes.ts';
import type { WebSession } from './session.ts';

export interface Breadcrumb {
  name: string;
  uri?: string;
}

/** All that belongs to one request. Applications are shared, so they keep none of it themselves. */
export interface Exchange {
  readonly app: App;
  readonly request: WebRequest;
  readonly response: WebResponse;
  readonly session: WebSession;
  readonly breadcrumbs: Breadcrumb[];
  phase: 'init' | 'prerun' | 'run' | 'postrun' | 'teardown';
  /** Undefined when the request names no mode that exists. */
  mode?: RunMode;
  user?: User;
  failure?: Failure;
  returnArgs?: string;
  /** Set when a request's own code has decided, in place of the application's default. */
  requiresLogin?: boolean;
}

export const scopedExchange = new ScopedValue<Exchange | undefined>(() => undefined);

export function currentExchange(): Exchange {
  const exchange = scopedExchange.get();
  if (!exchange) throw new TypeError('This needs a web request, and there is none in hand.');
  return exchange;
}

/** The application that serves the request in hand. Undefined in commands, tasks and jobs. */
export function currentApp(): App | undefined {
  return scopedExchange.get()?.app;
}
