import { failed, type Result } from '../errors/failure.ts';
import { phrase } from '../l10n/phrases.ts';
import { Registry } from '../registries/registry.ts';
import type { Database } from '../storage/database.ts';
import type { CallbackRegistry } from './callback-registry.ts';
import type { PointName } from './names.ts';

/** The kinds of stored object that have save and remove callbacks. Plugins add theirs. */
export interface StoredObjects {}

export type ObjectType = keyof StoredObjects & string;

/** Before its first save, an object has no id. */
export type Unsaved<T> = Omit<T, 'id'> & { id?: number };

export interface SavePayload<T, Saved = T> {
  type: ObjectType;
  object: Saved;
  /** Null for a new object. */
  previous: Readonly<T> | null;
}

export interface RemovePayload<T> {
  type: ObjectType;
  object: Readonly<T>;
}

type ObjectCallbacks = {
  [T in ObjectType as `pre_save.${T}`]: SavePayload<StoredObjects[T], Unsaved<StoredObjects[T]>>;
} & {
  [T in ObjectType as `${'on' | 'post'}_save.${T}`]: SavePayload<StoredObjects[T]>;
} & {
  [T in ObjectType as `${'pre' | 'on' | 'post'}_remove.${T}`]: RemovePayload<StoredObjects[T]>;
};

declare module './names.ts' {
  interface Callbacks
    extends ObjectCallbacks,
      Record<`${'pre' | 'on' | 'post'}_save`, SavePayload<object>>,
      Record<`${'pre' | 'on' | 'post'}_remove`, RemovePayload<object>> {}
}

const POINTS = {
  pre_save: phrase('Before an object is saved. Handlers may change it.'),
  on_save: phrase('Inside the transaction that saves an object. A veto rolls it back.'),
  post_save: phrase('After a save is committed.'),
  pre_remove: phrase('Before an object is removed.'),
  on_remove: phrase('Inside the transaction that removes an object, before it goes.'),
  post_remove: phrase('After a removal is committed.'),
};

/** Surrounds a write with the save or remove callbacks of its object. */
export class ObjectLifecycle {
  readonly types = new Registry<true>('object type');
  readonly #db: Database;
  readonly #callbacks: CallbackRegistry;

  constructor(db: Database, callbacks: CallbackRegistry) {
    this.#db = db;
    this.#callbacks = callbacks;
    for (const [event, description] of Object.entries(POINTS)) {
      const filter = !event.startsWith('post_');
      callbacks.newHook(event, { description, filter, variants: () => this.types.keys() });
    }
  }

  /** `write` gets the object as the handlers left it, and so is the place to validate it. */
  async save<Type extends ObjectType, T extends StoredObjects[Type]>(
    type: Type,
    object: Unsaved<T>,
    previous: T | null,
    write: (object: Unsaved<T>) => Promise<Result<T>>,
  ): Promise<Result<T>> {
    const allowed = await this.beforeSave(type, object, previous);
    if (failed(allowed)) return allowed;
    return this.#db.transaction(async () => {
      const saved = await write(object);
      if (failed(saved)) return saved;
      const kept = await this.afterWrite(type, saved, previous);
      return failed(kept) ? kept : saved;
    });
  }

  /** The first half of `save`, for code that writes many objects in one statement. */
  beforeSave<Type extends ObjectType>(
    type: Type,
    object: Unsaved<StoredObjects[Type]>,
    previous: StoredObjects[Type] | null,
  ): Promise<Result<true>> {
    return this.#fire('pre_save', { type, object, previous });
  }

  /** The second half of `save`. Call it inside the transaction, and roll back on a failure. */
  async afterWrite<Type extends ObjectType>(
    type: Type,
    object: StoredObjects[Type],
    previous: StoredObjects[Type] | null,
  ): Promise<Result<true>> {
    await this.#db.afterCommit(() => this.#fire('post_save', { type, object, previous }));
    return this.#fire('on_save', { type, object, previous });
  }

  /** Removes all of the objects or, after any veto, none. */
  async remove<Type extends ObjectType>(
    type: Type,
    objects: StoredObjects[Type][],
    write: () => Promise<Result<true>>,
  ): Promise<Result<true>> {
    const allowed = await this.#fireForEach('pre_remove', type, objects);
    if (failed(allowed)) return allowed;
    return this.#db.transaction(async () => {
      const prepared = await this.#fireForEach('on_remove', type, objects);
      if (failed(prepared)) return prepared;
      await this.#db.afterCommit(async () => {
        for (const object of objects) await this.#fire('post_remove', { type, object });
      });
      return write();
    });
  }

  async #fireForEach(event: string, type: ObjectType, objects: object[]): Promise<Result<true>> {
    for (const object of objects) {
      const result = await this.#fire(event, { type, object });
      if (failed(result)) return result;
    }
    return true;
  }

  #fire(event: string, payload: { type: ObjectType; object: object; previous?: object | null }) {
    return this.#callbacks.run(`${event}.${payload.type}` as PointName, payload as never);
  }
}
