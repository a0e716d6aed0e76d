import type { User } from '../accounts/user.ts';
import { type Failure, FailureError, type Result } from '../errors/failure.ts';
import { ExtensionPoint } from '../registries/registry.ts';
import type { ParamsOf } from '../templates/template-callbacks.ts';
import type { TemplateSearch } from '../templates/template-files.ts';
import { type Access, hasAccess } from './access.ts';
import { currentExchange, scopedExchange } from './exchange.ts';
import { checkMagicToken } from './magic-tokens.ts';
import { Navigation } from './navigation.ts';
import type { WebRequest } from './request.ts';
import type { Body, WebResponse } from './response.ts';
import { ModeTable, type RunMode } from './run-modes.ts';
import type { WebSession } from './session.ts';
import { standardParams } from './standard-params.ts';

/** The mounted applications, by id. */
export const applications = new ExtensionPoint<App>('application');

/**
 * A set of run modes under one path, with one lifecycle. One instance serves every request, so its
 * fields are configuration, and its getters answer for the request in hand.
 */
export class App extends Navigation {
  /** Names the application in callbacks, as in `admin::prerun`. Subclasses hear their parents' too. */
  static id = 'app';

  readonly modes = new ModeTable();
  /** Settings of this instance, which outlast requests. */
  readonly instanceParams = new Map<string, unknown>();
  /** The mode of the application's own address, when no mode declares the path `/`. */
  startMode = 'start';
  /** The mode whose GET handler shows failures, in place of the error page. It reads `failure`. */
  errorMode?: string;
  /** A subfolder of each template folder that is searched first. */
  templateDir?: string;
  /** A folder that is searched before all others, `alt_tmpl` included. */
  pluginTemplatePath?: string;
  /** The folder of the plugin that added the application. */
  appDir = this.site.dir;
  #requiresLogin = false;

  /** Runs once, when the application is mounted. Declare modes here with `addMethods`. */
  setup(): void {}

  /** Runs first in each request, before the user is known. */
  initRequest(): void | Promise<void> {}

  /** Whether a logged-in user may use this application at all. */
  isAuthorized(_user: User): boolean | Promise<boolean> {
    return true;
  }

  /** Runs before the mode, once access is granted. It may call `prerunMode`. */
  preRun(): void | Promise<void> {}

  /** Runs after the mode, unless that threw. It may call `postrunBody`. */
  postRun(): void | Promise<void> {}

  /** Runs last in each request, whatever happened. */
  takedown(): void | Promise<void> {}

  get id(): string {
    return (this.constructor as typeof App).id;
  }

  /** A mode of the same name is replaced, so a subclass can override its parent's. */
  addMethods(...modes: RunMode[]): void {
    for (const mode of modes) {
      this.modes.remove(mode.name);
      this.modes.declare(mode);
    }
  }

  /** Asks guests to log in whatever a mode's access says. Set within a request, it lasts for that. */
  get requiresLogin(): boolean {
    return scopedExchange.get()?.requiresLogin ?? this.#requiresLogin;
  }

  set requiresLogin(required: boolean) {
    const exchange = scopedExchange.get();
    if (exchange) exchange.requiresLogin = required;
    else this.#requiresLogin = required;
  }

  get request(): WebRequest {
    return currentExchange().request;
  }

  get response(): WebResponse {
    return currentExchange().response;
  }

  get session(): WebSession {
    return currentExchange().session;
  }

  /** Undefined for a guest. */
  get user(): User | undefined {
    return currentExchange().user;
  }

  /** The user, in a mode whose access guarantees one. */
  get loggedInUser(): User {
    const { user } = currentExchange();
    if (!user) throw new FailureError(this.error('Log in to continue.').withStatus(403));
    return user;
  }

  /** The name of the mode in hand. */
  get mode(): string | undefined {
    return currentExchange().mode?.name;
  }

  /** What went wrong, while a form is shown again or the error mode runs. */
  get failure(): Failure | undefined {
    return currentExchange().failure;
  }

  param(name: string): string | undefined {
    return this.request.param(name);
  }

  /** A parameter as a positive whole number, such as an id or a page. */
  numberParam(name: string): number | undefined {
    const text = this.param(name) ?? '';
    return /^\d{1,15}$/.test(text) && Number(text) > 0 ? Number(text) : undefined;
  }

  can(access: Access): boolean {
    return hasAccess(access, this.user, this.site.config);
  }

  /** The kernel already checks every request that is not a GET. */
  validateMagic(): Result<true> {
    const refusal = checkMagicToken(currentExchange());
    return refusal ? this.fail(refusal) : true;
  }

  /** Runs another mode of this application in place of the one asked for, under its own access. */
  prerunMode(name: string): void {
    const exchange = currentExchange();
    if (exchange.phase !== 'prerun')
      throw new TypeError('prerunMode() works only in a prerun handler.');
    exchange.mode = this.modes.get(name);
  }

  postrunBody(body: Body): void {
    const { phase, response } = currentExchange();
    if (phase !== 'postrun') throw new TypeError('postrunBody() works only in a postrun handler.');
    response.body = body;
  }

  get templateSearch(): TemplateSearch {
    const { pluginTemplatePath, templateDir } = this;
    const plugin = this.modes.ownerOf(scopedExchange.get()?.mode?.name ?? '');
    return { pluginTemplatePath, templateDir, plugin };
  }

  /** Builds a template with the standard parameters and these. */
  buildPage<Name extends string>(name: Name, params: ParamsOf<Name>): Promise<string> {
    const allParams = { ...standardParams(this), ...params };
    return this.site.templates.build(name, allParams, this.templateSearch);
  }

  /** `source` is a template, so it must never hold a user's text. */
  buildPageInMem(source: string, params: Record<string, unknown> = {}): string {
    return this.site.templates.buildInMemory(source, { ...standardParams(this), ...params });
  }

  json(value: unknown): string {
    this.response.contentType = 'application/json; charset=utf-8';
    return JSON.stringify(value);
  }
}

/** The application at the site's root, to which plugins add their modes unless they say otherwise. */
export class MainApp extends App {
  static override id = 'main';
  override startMode = 'home';
}

/** The ids of an application's class and its ancestors, the child first. */
export function lineageOf(app: App): string[] {
  const ids = new Set<string>();
  for (let Class = app.constructor; 'id' in Class; Class = Object.getPrototypeOf(Class)) {
    ids.add(String(Class.id));
  }
  return [...ids];
}
