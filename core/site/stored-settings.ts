import { defineEntity, p } from '@mikro-orm/sqlite';
import type { ObjectLifecycle } from '../callbacks/objects.ts';
import type { Settings } from '../config/settings.ts';
import { ErrorHandler } from '../errors/error-handler.ts';
import { failed, type Result } from '../errors/failure.ts';
import { phrase } from '../l10n/phrases.ts';
import type { ActivityLog } from '../log/activity-log.ts';
import type { Database } from '../storage/database.ts';

export const StoredSettingEntity = defineEntity({
  name: 'StoredSetting',
  tableName: 'settings',
  properties: { key: p.string().primary(), value: p.text() },
});

export interface StoredSetting {
  key: string;
  /** Undefined brings the default back. */
  value: unknown;
}

declare module '../callbacks/objects.ts' {
  interface StoredObjects {
    setting: StoredSetting;
  }
}

interface Dependencies {
  db: Database;
  settings: Settings;
  objects: ObjectLifecycle;
  log: ActivityLog;
}

/** The layer of settings that lives in the database, which the administration pages edit. */
export class StoredSettings extends ErrorHandler {
  readonly #services: Dependencies;
  #fingerprint = '';
  #revision = '';

  constructor(services: Dependencies) {
    super();
    this.#services = services;
    services.objects.types.add('setting', true);
  }

  /** Like `refresh`, but costs next to nothing while nothing is written, and never throws. */
  async refreshIfStale(): Promise<void> {
    try {
      const revision = await this.#services.db.engine.revision();
      if (revision === this.#revision) return;
      await this.refresh();
      this.#revision = revision;
    } catch {
      // The request's own queries will meet the same trouble, and report it.
    }
  }

  /** Picks up what this or another process has stored. */
  async refresh(): Promise<void> {
    const { db, settings } = this.#services;
    const rows = await db.em().findAll(StoredSettingEntity, { orderBy: { key: 'asc' } });
    const fingerprint = JSON.stringify(rows.map((row) => [row.key, row.value]));
    if (fingerprint === this.#fingerprint) return;
    this.#fingerprint = fingerprint;
    settings.useStored(new Map(rows.map((row) => [row.key, JSON.parse(row.value)])));
  }

  /** Stores all of the values or none. Undefined brings a default back. */
  async save(values: Record<string, unknown>): Promise<Result<true>> {
    const { db } = this.#services;
    return db.transaction(async () => {
      await db.afterCommit(() => this.refresh());
      for (const [key, value] of Object.entries(values)) {
        const saved = await this.#saveOne(key, value);
        if (failed(saved)) return this.fail(saved);
      }
      return true;
    });
  }

  async #saveOne(key: string, input: unknown): Promise<Result<unknown>> {
    const { db, settings, objects, log } = this.#services;
    const setting = settings.find(key);
    if (!setting) return this.error('There is no setting [_1].', key);
    if (!settings.isEditable(setting)) {
      return this.error(
        '[_1] is set in the configuration file or the environment.',
        key,
      ).withStatus(409);
    }
    const previous = { key, value: settings.get(key) };
    const wanted = setting.parse(input);
    if (failed(wanted)) return wanted;
    const isUnchanged = JSON.stringify(wanted.value) === JSON.stringify(previous.value);
    if (isUnchanged && (input !== undefined || settings.sourceOf(key) === 'default')) return true;

    return objects.save('setting', { key, value: input }, previous, async ({ value }) => {
      const parsed = setting.parse(value);
      if (failed(parsed)) return parsed;
      if (value === undefined) await db.em().nativeDelete(StoredSettingEntity, { key });
      else await db.em().upsert(StoredSettingEntity, { key, value: JSON.stringify(value) });
      await log.add({
        category: 'setting',
        message: phrase('The setting [_1] was changed.'),
        params: [key],
      });
      return { key, value: parsed.value };
    });
  }
}
