import { ForeignKeyConstraintViolationException } from '@mikro-orm/sqlite';
import type { CallbackRegistry } from '../callbacks/callback-registry.ts';
import type { ObjectLifecycle, Unsaved } from '../callbacks/objects.ts';
import { now } from '../context/clock.ts';
import { type Failure, failed, type Result } from '../errors/failure.ts';
import { phrase } from '../l10n/phrases.ts';
import type { ActivityLog } from '../log/activity-log.ts';
import type { Database } from '../storage/database.ts';
import { foldCase, normalizeText } from '../text/fold.ts';
import type { Credential, Passwords } from './passwords.ts';
import { canLogIn, type User, UserEntity } from './user.ts';
import { UserDirectory } from './user-directory.ts';
import { checkPassword, checkUser } from './validation.ts';

declare module '../callbacks/names.ts' {
  interface Callbacks {
    NewUserProvisioning: { user: User };
  }
}

export type UserChanges = Partial<Omit<User, 'id'>>;
export type NewUser = Pick<User, 'name' | 'email'> & UserChanges;

interface Dependencies {
  db: Database;
  objects: ObjectLifecycle;
  callbacks: CallbackRegistry;
  passwords: Passwords;
  log: ActivityLog;
}

/** Adds, changes and removes accounts, by the same rules for pages, commands and imports. */
export class Users extends UserDirectory {
  readonly #services: Dependencies;

  constructor(services: Dependencies) {
    super(services.db);
    this.#services = services;
    services.objects.types.add('user', true);
    services.callbacks.newHook('NewUserProvisioning', {
      description: phrase('After a new account is committed.'),
    });
  }

  /** An imported account, which comes with an MD5, may lack an email address. */
  async add(fields: NewUser, credential: Credential): Promise<Result<User>> {
    const { passwords } = this.#services;
    const weakness = 'password' in credential && checkPassword(credential.password);
    if (weakness) return this.fail(weakness);
    return this.addWithHash(fields, await passwords.hash(credential), 'md5' in credential);
  }

  /** For a caller that is inside a transaction, and so has hashed the password before it. */
  async addWithHash(fields: NewUser, hash: string, emailIsOptional = false): Promise<Result<User>> {
    const { db, objects, callbacks, passwords } = this.#services;
    const saved = await objects.save('user', withDefaults(fields), null, async (user) => {
      const fault =
        checkUser(user, emailIsOptional ? '' : undefined) ?? (await this.#nameClash(user));
      if (fault) return fault;
      const id = await db.em().insert(UserEntity, { ...user, nameKey: foldCase(user.name) });
      await passwords.store({ ...user, id }, hash);
      return { ...user, id };
    });
    if (failed(saved)) return this.fail(saved);
    await this.#record(phrase('The account “[_1]” was added.'), saved);
    await db.afterCommit(() => callbacks.run('NewUserProvisioning', { user: saved }));
    return saved;
  }

  async update(current: User, changes: UserChanges): Promise<Result<User>> {
    const { db, objects } = this.#services;
    const saved = await objects.save(
      'user',
      { ...current, ...changes },
      current,
      async (edited) => {
        const user = { ...edited, id: current.id };
        const fault =
          checkUser(user, current.email) ??
          (await this.#nameClash(user)) ??
          (isActiveAdmin(user) ? undefined : await this.#lastAdmin(current));
        if (fault) return fault;
        // Only what changed is written, so that a stale copy cannot undo another request's change.
        const changed = Object.entries(user).filter(
          ([key, value]) => current[key as keyof User] !== value,
        );
        const row = { ...Object.fromEntries(changed), nameKey: foldCase(user.name) };
        await db.em().nativeUpdate(UserEntity, { id: user.id }, row);
        return user;
      },
    );
    if (failed(saved)) return this.fail(saved);
    await this.#record(phrase('The account “[_1]” was changed.'), saved);
    return saved;
  }

  /** Ends all of the user's sessions. */
  async setPassword(user: User, password: string): Promise<Result<true>> {
    const { passwords } = this.#services;
    const weakness = checkPassword(password);
    if (weakness) return this.fail(weakness);
    await passwords.store(user, await passwords.hash({ password }));
    await this.#record(phrase('The password of “[_1]” was changed.'), user);
    return true;
  }

  /** Plugins remove what the user owns in `on_remove.user`. */
  async remove(user: User): Promise<Result<true>> {
    const removed = await this.#services.objects.remove(
      'user',
      [user],
      async () => (await this.#lastAdmin(user)) ?? this.#deleteRow(user),
    );
    if (failed(removed)) return this.fail(removed);
    await this.#record(phrase('The account “[_1]” was removed.'), user);
    return true;
  }

  async #deleteRow(user: User): Promise<Result<true>> {
    try {
      await this.#services.db.em().nativeDelete(UserEntity, { id: user.id });
      return true;
    } catch (error) {
      if (!(error instanceof ForeignKeyConstraintViolationException)) throw error;
      return this.error(
        '“[_1]” owns data of a plugin that is off. Turn it on first.',
        user.name,
      ).withStatus(409);
    }
  }

  async #nameClash(user: Unsaved<User>): Promise<Failure | undefined> {
    const other = await this.byName(user.name);
    if (!other || other.id === user.id) return undefined;
    return this.error('The name “[_1]” is taken.', user.name).withStatus(409).forField('username');
  }

  async #lastAdmin(user: User): Promise<Failure | undefined> {
    if (!isActiveAdmin(user) || (await this.countAdmins()) > 1) return undefined;
    return this.error(
      '“[_1]” is the only administrator. Appoint another first.',
      user.name,
    ).withStatus(409);
  }

  #record(message: string, user: User): Promise<void> {
    return this.#services.log.add({
      class: 'user',
      message,
      params: [user.name],
      metadata: user.id,
    });
  }
}

function withDefaults(fields: NewUser): Unsaved<User> {
  return {
    role: 'author',
    verified: true,
    disabled: false,
    language: null,
    timeZone: null,
    created: now(),
    ...fields,
    name: normalizeText(fields.name, 'NFC'),
  };
}

function isActiveAdmin(user: User): boolean {
  return user.role === 'admin' && canLogIn(user);
}
