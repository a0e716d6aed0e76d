import { defineEntity, type InferEntity, p } from '@mikro-orm/sqlite';
import { LRUCache } from 'lru-cache';
import type { Logger } from 'pino';
import { DAY, now } from '../context/clock.ts';
import { ScopedValue } from '../context/scope.ts';
import { trace } from '../context/trace.ts';
import { type PhraseParam, phrase } from '../l10n/phrases.ts';
import { sourceLanguage } from '../l10n/translate.ts';
import { Registry } from '../registries/registry.ts';
import type { Database } from '../storage/database.ts';
import { foldCase } from '../text/fold.ts';

export const LOG_LEVELS = {
  debug: { label: phrase('Debug'), pino: 'debug' },
  info: { label: phrase('Information'), pino: 'info' },
  warning: { label: phrase('Warning'), pino: 'warn' },
  error: { label: phrase('Error'), pino: 'error' },
  security: { label: phrase('Security'), pino: 'warn' },
} as const;

export type LogLevel = keyof typeof LOG_LEVELS;

export const LogRecordEntity = defineEntity({
  name: 'LogRecord',
  tableName: 'activity_log',
  properties: {
    id: p.integer().primary(),
    created: p.integer(),
    level: p.string().$type<LogLevel>(),
    class: p.string(),
    category: p.string().nullable(),
    /** A phrase, so that each reader sees the record in their own language. */
    message: p.text(),
    /** A list, in JSON. */
    params: p.text(),
    /** The English message, the user and the address, folded for searching. */
    words: p.text(),
    metadata: p.text().nullable(),
    username: p.string().nullable(),
    ip: p.string().nullable(),
  },
});

export type LogRecord = Omit<InferEntity<typeof LogRecordEntity>, 'params'> & {
  params: PhraseParam[];
};

type NewRecord = Omit<LogRecord, 'id' | 'words'>;

export interface LogEvent {
  /** A phrase. Put whatever varies in `params`. */
  message: string;
  params?: PhraseParam[];
  level?: LogLevel;
  class?: string;
  category?: string;
  /** For classes other than `system`, the id of the object concerned. */
  metadata?: string | number;
  /** Its stack goes to the server's log only. */
  error?: unknown;
}

/** How the log's page and feed present one class of records. */
export interface LogClass {
  label: string;
  /** The path, within the site, of what the record is about. */
  link?(record: LogRecord): string | undefined;
}

/** Who the request in hand acts for. Every record is tagged with it. */
export const currentActor = new ScopedValue<{ username?: string; ip?: string }>(() => ({}));

const REPEAT_INTERVAL_MS = 60_000;
const MAX_PARAM_LENGTH = 2000;

/** Writes what happens on the site to the database and to the server's log. */
export class ActivityLog {
  readonly classes = new Registry<LogClass>('log class');
  readonly #db: Database;
  readonly #logger: Logger;
  readonly #writing = new Set<Promise<void>>();
  readonly #recentProblems = new LRUCache<string, true>({ max: 500, ttl: REPEAT_INTERVAL_MS });

  constructor(db: Database, logger: Logger) {
    this.#db = db;
    this.#logger = logger;
    this.classes.add('system', { label: phrase('System') });
  }

  /** Never throws. Inside a transaction that rolls back, only information is dropped. */
  async add(event: LogEvent): Promise<void> {
    const record = toRecord(event);
    const text = sourceLanguage.translate(record.message, record.params);
    if (record.level === 'warning' || record.level === 'error') trace(text);

    const write = () => {
      const writing = this.#write(record, text, event.error);
      this.#writing.add(writing);
      return writing.finally(() => this.#writing.delete(writing));
    };
    await this.#db.afterCommit(write, { evenOnRollback: record.level !== 'info' });
  }

  /** For a fault that would repeat on every page: it is recorded once a minute. */
  async addProblem(event: LogEvent): Promise<void> {
    const text = sourceLanguage.translate(event.message, event.params);
    if (this.#recentProblems.has(text)) return trace(text);
    this.#recentProblems.set(text, true);
    await this.add({ level: 'error', ...event });
  }

  /** Waits for the records that were added by code which could not wait itself. */
  async flush(): Promise<void> {
    await Promise.all(this.#writing);
  }

  removeOlderThan(days: number): Promise<number> {
    return this.#db.em().nativeDelete(LogRecordEntity, { created: { $lt: now() - days * DAY } });
  }

  async #write(record: NewRecord, text: string, cause: unknown): Promise<void> {
    const { username: user, ip, category } = record;
    const fields = { class: record.class, category, user, ip, err: cause };
    this.#logger[LOG_LEVELS[record.level].pino](fields, text);
    try {
      const words = foldCase([text, user, ip].join(' '));
      const params = JSON.stringify(record.params);
      await this.#db.em().insert(LogRecordEntity, { ...record, params, words });
    } catch (error) {
      this.#logger.error({ err: error }, 'The activity log could not be written.');
    }
  }
}

function toRecord(event: LogEvent): NewRecord {
  const { username = null, ip = null } = currentActor.get();
  const storable = (param: PhraseParam) =>
    typeof param === 'string' ? param.slice(0, MAX_PARAM_LENGTH).replaceAll('\0', '') : param;
  return {
    created: now(),
    level: event.level ?? 'info',
    class: event.class ?? 'system',
    category: event.category ?? null,
    message: event.message,
    params: (event.params ?? []).map(storable),
    metadata: event.metadata === undefined ? null : String(event.metadata),
    username,
    ip,
  };
}
