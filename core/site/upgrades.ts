import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import type { Database } from '../storage/database.ts';
import { type Migration, migrate } from '../storage/migrations.ts';
import { SqliteEngine } from '../storage/sqlite-engine.ts';

export const BACKUPS_FOLDER = 'backups';

/** Migrates, and on SQLite first keeps a copy of the database in `data/backups/`. */
export function upgradeSchema(
  site: { db: Database; dataDir: string },
  owner: string,
  steps: Migration[],
): Promise<void> {
  const { db, dataDir } = site;
  return migrate(db, owner, steps, async (version) => {
    if (!(db.engine instanceof SqliteEngine)) return;
    const folder = join(dataDir, BACKUPS_FOLDER);
    mkdirSync(folder, { recursive: true, mode: 0o700 });
    await db.engine.dump(join(folder, `before-upgrade-${Date.now()}-${owner}-${version}.db`));
  });
}
