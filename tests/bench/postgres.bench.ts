// The main pages on SQLite and on PostgreSQL, to which `rubric db copy` has moved the same site.
// There is no target.

import { startPostgres } from '../support/postgres.ts';
import { compareSites, pageMeasures } from './requests.ts';
import { releasing, runRubric } from './resources.ts';
import { scaled } from './scale.ts';
import { servedSite } from './sites.ts';

const TURNS = { warmUp: scaled(20, 3), rounds: scaled(60, 9) };

export default async function benchPostgres() {
  const started = await startPostgres();
  await using postgres = releasing(started, started.stop);
  const url = await postgres.createDatabase('bench');
  async function prepare(dir) {
    await runRubric(dir, ['db', 'copy', url]);
    // Autovacuum would do this within minutes, in the middle of the measuring.
    await postgres.query('bench', 'vacuum analyze');
  }
  await using moved = await servedSite({ prepare });
  await using original = await servedSite();

  const [{ server_version }] = await postgres.query('bench', 'show server_version');
  console.log(`PostgreSQL ${server_version}`);
  await compareSites({ SQLite: original, PostgreSQL: moved }, pageMeasures(), TURNS);
  return [];
}
