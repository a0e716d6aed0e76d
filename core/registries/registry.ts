/** The owner of whatever no plugin added. */
export const KERNEL = 'core';

/** Takes a registration back. This is how a plugin that fails is turned off whole. */
export type Undo = () => void;

export interface Registered<T> {
  key: string;
  owner: string;
  item: T;
}

/** Named things that plugins add, in the order in which they were added. */
export class Registry<T> {
  readonly #kind: string;
  readonly #entries = new Map<string, Registered<T>>();

  constructor(kind: string) {
    this.#kind = kind;
  }

  add(key: string, item: T, owner = KERNEL): Undo {
    const taken = this.#entries.get(key);
    if (taken) {
      throw new TypeError(`The ${this.#kind} "${key}" was already added by "${taken.owner}".`);
    }
    this.#entries.set(key, { key, owner, item });
    return () => this.remove(key);
  }

  remove(key: string): void {
    this.#entries.delete(key);
  }

  get(key: string): T | undefined {
    return this.#entries.get(key)?.item;
  }

  ownerOf(key: string): string | undefined {
    return this.#entries.get(key)?.owner;
  }

  keys(): string[] {
    return [...this.#entries.keys()];
  }

  items(): T[] {
    return this.entries().map((entry) => entry.item);
  }

  entries(): Registered<T>[] {
    return [...this.#entries.values()];
  }
}

/** Names a kind of registry. Each site has its own: `site.registry(point)`. */
export class ExtensionPoint<T> {
  readonly kind: string;

  constructor(kind: string) {
    this.kind = kind;
  }

  createRegistry(): Registry<T> {
    return new Registry<T>(this.kind);
  }
}
