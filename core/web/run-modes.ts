import type { User } from '../accounts/user.ts';
import type { Failure, Result } from '../errors/failure.ts';
import { KERNEL, Registry, type Undo } from '../registries/registry.ts';
import { ACCESS_LEVELS, type Access } from './access.ts';
import type { App } from './app.ts';
import type { Body } from './response.ts';
import { createRouter } from './router.ts';

type Awaitable<T> = T | Promise<T>;

/**
 * Gives the body to send. If a form's handler gives a failure, the mode's GET handler runs again,
 * so the form comes back with the message and with what was typed.
 */
export type ModeHandler = (app: App) => Awaitable<Result<Body>>;

export const METHODS = ['GET', 'POST', 'PUT', 'PATCH', 'DELETE', 'OPTIONS'] as const;

export type Method = (typeof METHODS)[number];

/** What is not declared here is denied. Any method but GET and OPTIONS needs the magic token. */
export interface RunMode {
  /** Also reaches the mode as `?__mode=NAME`. */
  name: string;
  /** Patterns below the application's path, such as `/entry/:id` and `/entries{/*query}`. */
  paths?: string[];
  access: Access;
  methods: Partial<Record<Method, ModeHandler>>;
  /**
   * False for APIs and files. No cookie is then read or set, and as there is no login to abuse,
   * no magic token is needed.
   */
  session?: boolean;
  /** Whether a guest's GET depends only on its address, its language and the database. */
  cacheable?: boolean;
  /** Says who the user is, in place of the session and the login method. */
  authenticate?(app: App): Awaitable<Result<User | undefined>>;
  /** Answers for a failure, in place of the error page. The status is already set. */
  showError?(app: App, failure: Failure): Awaitable<Body>;
  /** Bytes, in place of `max_request_size`. Such a body is read only after access is granted. */
  maxBodySize?: number;
}

/** How an application picks a mode where no declared path does. */
export type ModeParam =
  string | ((app: App) => string | undefined) | { pathIndex: number; param?: string };

/** One application's run modes. */
export class ModeTable extends Registry<RunMode> {
  /** Whoever added the application. */
  defaultOwner: string = KERNEL;

  constructor() {
    super('run mode');
  }

  declare(mode: RunMode, owner = this.defaultOwner): Undo {
    checkDeclaration(mode);
    for (const path of mode.paths ?? []) {
      const rival = this.entries().find(({ item }) =>
        item.paths?.map(shapeOf).includes(shapeOf(path)),
      );
      if (rival) {
        throw new TypeError(
          `The path ${path} belongs to the mode "${rival.key}" of "${rival.owner}".`,
        );
      }
    }
    return this.add(mode.name, mode, owner);
  }
}

function shapeOf(path: string): string {
  return path.replace(/([:*])\w+/g, '$1');
}

function checkDeclaration({ name, access, methods, paths = [] }: RunMode): void {
  const refuse = (reason: string) => new TypeError(`The run mode "${name}" ${reason}`);
  if (!/^[\w.-]+$/.test(name ?? '')) throw refuse('needs a name of letters, digits and _.');
  if (!ACCESS_LEVELS.includes(access))
    throw refuse(`needs an access: ${ACCESS_LEVELS.join(', ')}.`);

  const declared = Object.keys(methods ?? {});
  if (declared.length === 0 || declared.some((method) => !METHODS.includes(method as Method))) {
    throw refuse(`needs methods from: ${METHODS.join(', ')}.`);
  }
  for (const path of paths) {
    if (!path.startsWith('/')) throw refuse(`has a path that does not start with a slash: ${path}`);
    // Throws now, while the plugin can still be named, if the router cannot read the pattern.
    createRouter().all(path, () => {});
  }
}
