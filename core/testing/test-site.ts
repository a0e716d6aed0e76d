import {
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, dirname, join, resolve } from 'node:path';
import { PassThrough, Readable } from 'node:stream';
import { text } from 'node:stream/consumers';
import type { User } from '../accounts/user.ts';
import type { UserChanges } from '../accounts/users.ts';
import { runCli } from '../cli/run-cli.ts';
import { CONFIG_FILE_NAME } from '../config/config-file.ts';
import { orThrow } from '../errors/failure.ts';
import { sourceLanguage } from '../l10n/translate.ts';
import { searchLog } from '../log/log-search.ts';
import type { PluginDefinition } from '../plugins/definition.ts';
import { type ServeOptions, SiteServer } from '../server/site-server.ts';
import type { Rubric } from '../site/rubric.ts';
import { randomToken } from '../storage/secrets.ts';
import { SESSION_COOKIE } from '../web/session.ts';
import { TestClient } from './test-client.ts';
import { createTestDatabase, dropTestDatabase } from './test-database.ts';

export interface TestSiteOptions {
  /** The content of the site's configuration file. */
  config?: Record<string, unknown>;
  /** Beside the bundled ones: plugins' folders, or definitions. */
  plugins?: (string | PluginDefinition)[];
  /** Files to write into the site first, by relative path. */
  files?: Record<string, string | Buffer>;
  environment?: Record<string, string>;
  safeMode?: boolean;
}

export interface CommandOutput {
  code: number;
  stdout: string;
  stderr: string;
}

/** The password of every user that a test site adds. */
export const TEST_PASSWORD = 'correct horse battery';

const SESSION_LIFETIME = 3600;

/** A real site in a temporary folder, served on loopback. */
export class TestSite {
  readonly dir: string;
  /** The callback points that have fired, in order. Empty it to start counting. */
  readonly fired: string[] = [];
  /** The lines of the server's log. */
  readonly serverLog: string[] = [];
  readonly #options: ServeOptions;
  readonly #defaults: Record<string, unknown>;
  #server?: SiteServer;

  constructor(
    { config, plugins = [], files = {}, environment = {}, safeMode }: TestSiteOptions,
    databaseUrl?: string,
  ) {
    this.dir = mkdtempSync(join(tmpdir(), 'rubric-test-'));
    // A test site fetches nothing unless the test lists the hosts of its mocks.
    const outbound_http = config?.http_allowed_hosts !== undefined;
    this.#defaults = { port: 0, password_cost: 4, outbound_http, database_url: databaseUrl };
    this.configure(config);
    for (const [name, content] of Object.entries(files)) this.write(name, content);
    for (const folder of plugins.filter((plugin) => typeof plugin === 'string')) {
      mkdirSync(join(this.dir, 'plugins'), { recursive: true });
      symlinkSync(resolve(folder), join(this.dir, 'plugins', basename(folder)), 'junction');
    }
    this.#options = {
      directory: this.dir,
      environment,
      safeMode,
      plugins: plugins.filter((plugin) => typeof plugin !== 'string'),
      logStream: { write: (line) => this.serverLog.push(line) },
      onOpen: (site) => site.callbacks.onFire((point) => this.fired.push(point)),
      runTasks: false,
    };
  }

  get server(): SiteServer {
    if (!this.#server) throw new TypeError('The test site is not running.');
    return this.#server;
  }

  /** The running site, with all its services. */
  get rubric(): Rubric {
    return this.server.site;
  }

  /** `http://127.0.0.1:PORT` */
  get url(): string {
    return `http://127.0.0.1:${this.server.port}`;
  }

  /** Starts the site or, if it is running, stops it and starts it on the same data. */
  async restart(): Promise<void> {
    await this.stop();
    this.#server = await SiteServer.start(this.#options);
  }

  /** Replaces the configuration file. It takes effect at the next `restart`. */
  configure(config: Record<string, unknown> = {}): void {
    this.write(CONFIG_FILE_NAME, JSON.stringify({ ...this.#defaults, ...config }));
  }

  write(name: string, content: string | Buffer): string {
    const file = join(this.dir, name);
    mkdirSync(dirname(file), { recursive: true });
    writeFileSync(file, content, { mode: 0o600 });
    return file;
  }

  guest(): TestClient {
    return new TestClient(this.server.port);
  }

  /** The user of this name, who is added if there is none. */
  async user(name: string, fields: UserChanges = {}): Promise<User> {
    const { users } = this.rubric;
    const add = () =>
      users.add({ name, email: `${name}@example.org`, ...fields }, { password: TEST_PASSWORD });
    return (await users.byName(name)) ?? orThrow(await this.rubric.run(add));
  }

  /** A client with a fresh session of this user, who is added if there is none. */
  async as(name: string, fields: UserChanges = {}): Promise<TestClient> {
    const user = await this.user(name, fields);
    const id = randomToken();
    await this.rubric.sessions.create(id, { userId: user.id }, SESSION_LIFETIME);
    const client = this.guest();
    client.cookies.set(SESSION_COOKIE, id);
    return client;
  }

  admin(): Promise<TestClient> {
    return this.as('admin', { role: 'admin' });
  }

  /** Runs a `rubric` command on this site, in this process. */
  async command(args: string[], input = ''): Promise<CommandOutput> {
    const [stdout, stderr] = [new PassThrough(), new PassThrough()];
    const printed = Promise.all([text(stdout), text(stderr)]);
    const { environment = {}, plugins } = this.#options;
    const stdin = Readable.from([input]);
    const code = await runCli(args, { cwd: this.dir, environment, plugins, stdin, stdout, stderr });
    stdout.end();
    stderr.end();
    const [out, errors] = await printed;
    return { code, stdout: out, stderr: errors };
  }

  finishJobs(): Promise<void> {
    return this.server.finishJobs();
  }

  /** Every mail that the site has written so far, as raw messages, oldest first. */
  async mail(): Promise<string[]> {
    await this.finishJobs();
    const outbox = join(this.rubric.dataDir, 'mail');
    mkdirSync(outbox, { recursive: true });
    return readdirSync(outbox)
      .sort()
      .map((name) => readFileSync(join(outbox, name), 'utf8'));
  }

  /** The messages of the activity log, in English, oldest first. */
  async activity(): Promise<string[]> {
    await this.rubric.activity.flush();
    const records = await searchLog(this.rubric.db, {}, 10_000);
    return records
      .reverse()
      .map(({ message, params }) => sourceLanguage.translate(message, params));
  }

  async stop(): Promise<void> {
    await this.#server?.close();
    this.#server = undefined;
  }

  /** Stops the site and deletes its folder. */
  async close(): Promise<void> {
    await this.stop();
    await dropTestDatabase(this.#defaults.database_url as string | undefined);
    rmSync(this.dir, { recursive: true, force: true });
  }
}

export async function createTestSite(options: TestSiteOptions = {}): Promise<TestSite> {
  const site = new TestSite(options, await createTestDatabase());
  try {
    await site.restart();
    return site;
  } catch (error) {
    await site.close();
    throw error;
  }
}
