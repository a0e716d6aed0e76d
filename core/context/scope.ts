import { AsyncLocalStorage } from 'node:async_hooks';

/** The values of one request, job or command. */
type Values = Map<object, unknown>;

/** One value that is overridden. Each callback runs in one of these, so it is kept small. */
interface Override {
  readonly of: object;
  value: unknown;
  readonly parent: Scope;
}

type Scope = Values | Override;

const scopes = new AsyncLocalStorage<Scope>();
const processScope: Values = new Map();

/** Runs one request, job or command. It inherits no scoped value from the code that started it. */
export function runInNewScope<T>(work: () => T): T {
  return scopes.run(new Map(), work);
}

/** What a global was to a CGI script: a variable that is private to the request in hand. */
export class ScopedValue<T> {
  readonly #initial: () => T;

  constructor(initial: () => T) {
    this.#initial = initial;
  }

  get(): T {
    const holder = this.#holder();
    if (!(holder instanceof Map)) return holder.value as T;
    if (!holder.has(this)) holder.set(this, this.#initial());
    return holder.get(this) as T;
  }

  set(value: T): void {
    const holder = this.#holder();
    if (holder instanceof Map) holder.set(this, value);
    else holder.value = value;
  }

  /** Overrides the value for `work` and whatever it starts, and for nothing that runs beside it. */
  with<R>(value: T, work: () => R): R {
    return scopes.run({ of: this, value, parent: scopes.getStore() ?? processScope }, work);
  }

  #holder(): Scope {
    let scope = scopes.getStore() ?? processScope;
    while (!(scope instanceof Map) && scope.of !== this) scope = scope.parent;
    return scope;
  }
}
