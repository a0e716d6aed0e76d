import { AsyncLocalStorage } from 'node:async_hooks';

interface Scope {
  readonly values: Map<object, unknown>;
  readonly parent?: Scope;
}

const scopes = new AsyncLocalStorage<Scope>();
const processScope: Scope = { values: new Map() };

/** Runs one request, job or command. It inherits no scoped value from the code that started it. */
export function runInNewScope<T>(work: () => T): T {
  return scopes.run({ values: new Map() }, work);
}

/** What a global was to a CGI script: a variable that is private to the request in hand. */
export class ScopedValue<T> {
  readonly #initial: () => T;

  constructor(initial: () => T) {
    this.#initial = initial;
  }

  get(): T {
    const { values } = this.#holder();
    if (!values.has(this)) values.set(this, this.#initial());
    return values.get(this) as T;
  }

  set(value: T): void {
    this.#holder().values.set(this, value);
  }

  /** Overrides the value for `work` and whatever it starts, and for nothing that runs beside it. */
  with<R>(value: T, work: () => R): R {
    const parent = scopes.getStore() ?? processScope;
    return scopes.run({ values: new Map([[this, value]]), parent }, work);
  }

  #holder(): Scope {
    let scope = scopes.getStore() ?? processScope;
    while (scope.parent && !scope.values.has(this)) scope = scope.parent;
    return scope;
  }
}
