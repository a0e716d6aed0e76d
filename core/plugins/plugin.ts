import type { JobHandler, JobKind, Jobs } from '../background/jobs.ts';
import type { Task } from '../background/tasks.ts';
import {
  type Callback,
  type CallbackOptions,
  type Handler,
  ranUncacheableCode,
} from '../callbacks/callback.ts';
import type { CallbackPoint } from '../callbacks/callback-registry.ts';
import type { CallbackName, PayloadOf, PointName } from '../callbacks/names.ts';
import type { ObjectType, StoredObjects } from '../callbacks/objects.ts';
import type { SettingsOf, SettingsShape } from '../config/setting.ts';
import { ErrorHandler } from '../errors/error-handler.ts';
import { FailureError, messageOf } from '../errors/failure.ts';
import { phrase } from '../l10n/phrases.ts';
import type { LogClass } from '../log/activity-log.ts';
import type { ExtensionPoint, Undo } from '../registries/registry.ts';
import type { Rubric } from '../site/rubric.ts';
import type { TemplateHelper } from '../templates/helpers.ts';
import { suggestion } from '../text/nearest.ts';
import type { TextFilter } from '../text-filters/text-filters.ts';
import { type App, applications, MainApp } from '../web/app.ts';
import {
  type ItemsetAction,
  type ItemsetType,
  itemsetActions,
  itemsetTypes,
} from '../web/itemset-actions.ts';
import { type LoginMethod, loginMethods } from '../web/login-methods.ts';
import { type MenuItem, menuItems } from '../web/menus.ts';
import { type AppClass, mountApp } from '../web/mounting.ts';
import { type PluginAction, pluginActions } from '../web/plugin-actions.ts';
import type { RunMode } from '../web/run-modes.ts';
import { type Command, commandName, commands } from './commands.ts';

const DEFAULT_PRIORITY = 5;

interface PluginParts<Shape extends SettingsShape> {
  site: Rubric;
  id: string;
  dir: string;
  shape: Shape;
  cacheable: boolean;
}

/** What a plugin's `setup` is given. All that is added through it is known by the plugin's name. */
export class Plugin<Shape extends SettingsShape = SettingsShape> extends ErrorHandler {
  readonly site: Rubric;
  readonly id: string;
  readonly dir: string;
  readonly #shape: Shape;
  readonly #cacheable: boolean;
  #undos: Undo[] | undefined = [];

  constructor({ site, id, dir, shape, cacheable }: PluginParts<Shape>) {
    super();
    this.site = site;
    this.id = id;
    this.dir = dir;
    this.#shape = shape;
    this.#cacheable = cacheable;
  }

  /** Always current. */
  get settings(): SettingsOf<Shape> {
    return this.site.settings.of(this.#shape);
  }

  /** Handlers run from priority 1 to 10. All of them run, whatever the earlier ones return. */
  addCallback<Name extends CallbackName>(
    name: Name,
    priority: number,
    handler: Handler<PayloadOf<Name>>,
    options: CallbackOptions = {},
  ): Callback {
    const callback = this.site.callbacks.add({
      name,
      priority,
      handler,
      plugin: this.id,
      cacheable: this.#cacheable,
      ...options,
    });
    this.onUnload(() => this.removeCallback(callback));
    return callback;
  }

  /** Adds several handlers at the usual priority, 5. */
  registerCallbacks(handlers: { [Name in PointName]?: Handler<PayloadOf<Name>> }): Callback[] {
    return Object.entries(handlers).map(([name, handler]) =>
      this.addCallback(name as PointName, DEFAULT_PRIORITY, handler as Handler<unknown>),
    );
  }

  removeCallback(callback: Callback): void {
    this.site.callbacks.remove(callback);
  }

  /** Makes a callback point, to fire with `site.callbacks.run`. Declare its payload in `Callbacks`. */
  newHook(name: PointName, point: CallbackPoint): void {
    this.onUnload(this.site.callbacks.newHook(name, point, this.id));
  }

  /** Gives a type of `StoredObjects` its save and remove callbacks and, optionally, bulk actions. */
  addObjectType<Type extends ObjectType>(
    type: Type,
    itemset?: ItemsetType<StoredObjects[Type]>,
  ): void {
    this.onUnload(this.site.objects.types.add(type, true, this.id));
    if (itemset) this.register(itemsetTypes, type, itemset);
  }

  /** `app` is the id of the application that gets the mode. The default is `main`. */
  addRunMode({ app: appId = MainApp.id, ...mode }: RunMode & { app?: string }): void {
    const apps = this.site.registry(applications);
    const app = apps.get(appId);
    if (!app)
      throw new TypeError(`There is no application "${appId}".${suggestion(appId, apps.keys())}`);
    this.onUnload(app.modes.declare(mode, this.id));
  }

  /** Mounts a sub-application: a subclass of `App` with its own `id` and `basePath`. */
  addApp<T extends App>(Class: AppClass<T>): T {
    this.onUnload(mountApp(this.site, Class, { owner: this.id, dir: this.dir }));
    return this.site.instanceOf(Class);
  }

  addMenuItem(item: MenuItem): void {
    this.register(menuItems, `${this.id} ${item.menu} ${item.label}`, item);
  }

  addPluginAction(action: PluginAction): void {
    this.register(pluginActions, `${this.id} ${action.where} ${action.label}`, action);
  }

  addItemsetAction<Type extends ObjectType>(action: ItemsetAction<Type>): void {
    this.register(itemsetActions, `${action.type}.${action.key}`, action as ItemsetAction);
  }

  addTextFilter(key: string, filter: TextFilter): void {
    this.onUnload(this.site.textFilters.add(key, filter, this.id));
  }

  /** A helper that throws is logged and prints nothing, so the page still renders. */
  addTemplateHelper(name: string, helper: TemplateHelper): void {
    const report = (error: unknown) =>
      this.site.activity.addProblem({
        category: 'template',
        message: phrase('The plugin “[_1]” failed in [_2]: [_3]'),
        params: [this.id, `{{${name}}}`, messageOf(error)],
        error,
      });
    const cacheable = this.#cacheable;
    function guarded(this: unknown, ...args: never[]): unknown {
      if (!cacheable) ranUncacheableCode.set(true);
      try {
        return helper.apply(this, args);
      } catch (error) {
        if (error instanceof FailureError) throw error;
        void report(error);
        return '';
      }
    }
    this.onUnload(this.site.templates.compiler.addHelper(name, guarded, this.id));
  }

  addTask(key: string, task: Task): void {
    this.onUnload(this.site.tasks.registry.add(key, task, this.id));
  }

  /** Handles what `site.jobs.enqueue` stores. Declare the payload in `Jobs`. */
  addJob<Kind extends JobKind>(kind: Kind, handler: JobHandler<Jobs[Kind]>): void {
    this.onUnload(this.site.jobs.handlers.add(kind, handler, this.id));
  }

  addCommand(command: Command): void {
    this.register(commands, commandName(command), command);
  }

  addLogClass(name: string, logClass: LogClass): void {
    this.onUnload(this.site.activity.classes.add(name, logClass, this.id));
  }

  addLoginMethod(name: string, method: LoginMethod): void {
    this.register(loginMethods, name, method);
  }

  /** Adds to any registry, such as one that another plugin exports. */
  register<T>(point: ExtensionPoint<T>, key: string, item: T): void {
    this.onUnload(this.site.registry(point).add(key, item, this.id));
  }

  /** The link of a file in the plugin's `static/` folder. */
  staticUrl(file: string): string {
    return this.site.urls.to(`/static/${this.id}/${file}`);
  }

  /** Runs `undo` when the site closes or reloads, or the plugin fails to load. */
  onUnload(undo: Undo): void {
    // A setup that was cut off may still be running, and what it adds late must not stay.
    if (this.#undos) this.#undos.push(undo);
    else undo();
  }

  /** For the kernel. */
  unload(): void {
    const undos = this.#undos ?? [];
    this.#undos = undefined;
    for (const undo of undos.reverse()) {
      try {
        undo();
      } catch (error) {
        this.site.logger.error({ err: error, plugin: this.id }, 'A plugin failed to unload.');
      }
    }
  }
}
