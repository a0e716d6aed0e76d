// The main pages on SQLite and on PostgreSQL, to which `rubric db copy` has moved the same site.
// There is no target.

import assert from 'node:assert/strict';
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
  const connections = `select pid from pg_stat_activity
    where datname = 'bench' and backend_type = 'client backend'`;
  assert((await postgres.query('postgres', connections)).length > 0, 'The site has not moved.');
  await using original = await servedSite();

  const [{ server_version }] = await postgres.query('bench', 'show server_version');
  console.log(`PostgreSQL ${server_version}`);
  await compareSites({ SQLite: original, PostgreSQL: moved }, pageMeasures(), TURNS);
  return [];
}
