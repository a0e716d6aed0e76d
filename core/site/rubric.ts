import { EventEmitter } from 'node:events';
import { dirname, join, resolve } from 'node:path';
import type { Logger } from 'pino';
import { ApiTokens } from '../accounts/api-tokens.ts';
import { Codes } from '../accounts/codes.ts';
import { Passwords } from '../accounts/passwords.ts';
import { RateLimits } from '../accounts/rate-limits.ts';
import { Sessions } from '../accounts/sessions.ts';
import { Users } from '../accounts/users.ts';
import { JobQueue } from '../background/jobs.ts';
import { TaskRunner } from '../background/tasks.ts';
import { CallbackRegistry } from '../callbacks/callback-registry.ts';
import { ObjectLifecycle } from '../callbacks/objects.ts';
import { type Config, kernelSettings } from '../config/kernel-settings.ts';
import type { Settings } from '../config/settings.ts';
import { runInNewScope, ScopedValue } from '../context/scope.ts';
import { debugMode } from '../context/trace.ts';
import { ErrorHandler } from '../errors/error-handler.ts';
import { Languages } from '../l10n/languages.ts';
import type { PhraseParam } from '../l10n/phrases.ts';
import { currentLanguage, currentTimeZone } from '../l10n/translate.ts';
import { ActivityLog, type LogEvent } from '../log/activity-log.ts';
import { Mailer } from '../mail/mailer.ts';
import { HttpClient } from '../outbound/http-client.ts';
import { type ExtensionPoint, KERNEL, type Registry } from '../registries/registry.ts';
import type { Database } from '../storage/database.ts';
import { schemaVersion } from '../storage/migrations.ts';
import type { Secrets } from '../storage/secrets.ts';
import { TemplateEngine } from '../templates/template-engine.ts';
import { TemplateFiles } from '../templates/template-files.ts';
import { TextFilters } from '../text-filters/text-filters.ts';
import type { Foundation } from './foundation.ts';
import { product } from './product.ts';
import { StoredSettings } from './stored-settings.ts';
import { Urls } from './urls.ts';

interface SiteEvents {
  /** Asks whatever serves the site to open it afresh. */
  reload: [waitFor: (reloading: Promise<void>) => void];
  answered: [request: { mode: string; status: number; milliseconds: number }];
  close: [];
}

const scopedSite = new ScopedValue<Rubric | undefined>(() => undefined);
const requestStore = new ScopedValue(() => new Map<unknown, unknown>());
let activeSite: Rubric | undefined;

/** One site and its services. `openSite` makes it, and every request shares it. */
export class Rubric extends ErrorHandler {
  readonly configFile: string;
  /** The folder with the configuration file. */
  readonly dir: string;
  readonly dataDir: string;
  /** The kernel's settings, always current. */
  readonly config: Config;
  readonly settings: Settings;
  readonly storedSettings: StoredSettings;
  readonly secrets: Secrets;
  readonly urls: Urls;
  readonly logger: Logger;
  readonly db: Database;
  readonly activity: ActivityLog;
  readonly callbacks: CallbackRegistry;
  readonly objects: ObjectLifecycle;
  readonly templates: TemplateEngine;
  readonly textFilters: TextFilters;
  readonly jobs: JobQueue;
  readonly tasks: TaskRunner;
  readonly mail: Mailer;
  readonly http: HttpClient;
  readonly users: Users;
  readonly passwords: Passwords;
  readonly codes: Codes;
  readonly apiTokens: ApiTokens;
  readonly sessions: Sessions;
  readonly rateLimits: RateLimits;
  readonly events = new EventEmitter<SiteEvents>();
  /** Filled once the plugins, which bring locale files, have loaded. */
  languages = new Languages([]);
  readonly #singletons = new Map<object, unknown>();

  /** The site of the request in hand or, outside one, the site that was opened last. */
  static instance(): Rubric {
    const site = scopedSite.get() ?? activeSite;
    if (!site) throw new TypeError('No site is open. Call openSite() first.');
    return site;
  }

  static setInstance(site: Rubric | undefined): void {
    activeSite = site;
  }

  constructor({ configFile, dataDir, settings, secrets, logger, db }: Foundation) {
    super();
    const config = settings.of(kernelSettings);
    const log = new ActivityLog(db, logger);
    const callbacks = new CallbackRegistry(config, log);
    const objects = new ObjectLifecycle(db, callbacks);

    this.configFile = configFile;
    this.dir = dirname(configFile);
    this.dataDir = dataDir;
    this.config = config;
    this.settings = settings;
    this.storedSettings = new StoredSettings({ db, settings, objects, log });
    this.secrets = secrets;
    this.urls = new Urls(config);
    this.logger = logger;
    this.db = db;
    this.activity = log;
    this.callbacks = callbacks;
    this.objects = objects;
    this.templates = new TemplateEngine({ files: this.#templateFiles(), callbacks, log, logger });
    this.textFilters = new TextFilters(log);
    this.jobs = new JobQueue(db, log);
    this.tasks = new TaskRunner(db, log, callbacks);
    this.mail = this.#mailer();
    this.http = new HttpClient(config, `${product.name}/${product.version}`);
    this.passwords = new Passwords(db, config);
    this.users = new Users({ db, objects, callbacks, log, passwords: this.passwords });
    this.codes = new Codes(db);
    this.rateLimits = new RateLimits(db);
    this.apiTokens = new ApiTokens(db, this.users, log);
    this.sessions = new Sessions(db);
  }

  /** This site's one instance of a service or an application, made on first use. */
  instanceOf<T>(Class: new (site: Rubric) => T): T {
    return this.#singleton(Class, () => new Class(this));
  }

  registry<T>(point: ExtensionPoint<T>): Registry<T> {
    return this.#singleton(point, () => point.createRegistry());
  }

  /** Values that last until the request in hand ends. */
  get request(): Map<unknown, unknown> {
    return requestStore.get();
  }

  /** Runs a request, a job or a command in a scope of its own, with the site's defaults. */
  run<T>(work: () => T): T {
    return runInNewScope(() => {
      scopedSite.set(this);
      currentLanguage.set(this.languages.choose(this.config.default_language));
      currentTimeZone.set(this.config.time_zone);
      debugMode.set(this.config.debug_mode);
      return work();
    });
  }

  /** For the request in hand only. */
  setLanguage(tag: string): void {
    currentLanguage.set(this.languages.choose(tag, this.config.default_language));
  }

  /** Adds to the activity log, with the user and the IP address of the request in hand. */
  log(event: string | LogEvent, ...params: PhraseParam[]): Promise<void> {
    return this.activity.add(typeof event === 'string' ? { message: event, params } : event);
  }

  schemaVersion(owner = KERNEL): Promise<number> {
    return schemaVersion(this.db, owner);
  }

  /** Resolves once new requests go to a freshly opened site. Does nothing outside a server. */
  async reload(): Promise<void> {
    const reloads: Promise<void>[] = [];
    this.events.emit('reload', (reloading) => reloads.push(reloading));
    await Promise.all(reloads);
  }

  async close(): Promise<void> {
    if (activeSite === this) activeSite = undefined;
    this.events.emit('close');
    await this.http.close();
    await this.activity.flush();
    await this.db.close();
  }

  #singleton<T>(key: object, create: () => T): T {
    if (!this.#singletons.has(key)) this.#singletons.set(key, create());
    return this.#singletons.get(key) as T;
  }

  #templateFiles(): TemplateFiles {
    const { template_path, alt_template_path } = this.config;
    const own = template_path ? [resolve(this.dir, template_path)] : [];
    return new TemplateFiles(
      [...own, join(product.dir, 'tmpl')],
      resolve(this.dir, alt_template_path),
    );
  }

  #mailer(): Mailer {
    const { config, templates, jobs, secrets, urls } = this;
    return new Mailer({
      config,
      templates,
      jobs,
      secrets,
      outbox: join(this.dataDir, 'mail'),
      standardParams: () => ({ basename: config.basename, site_url: urls.absolute('/') }),
    });
  }
}
