import { join } from 'node:path';
import Sqlite from 'better-sqlite3';
import { CompiledQuery } from 'kysely';
import { currentApp, sql } from 'rubric-cms';
import { createPerlRubricSite, isOnPostgres } from '../../support/sites.ts';

const [plansOnSqlite, plansOnPostgres] = isOnPostgres ? [test.skip, test] : [test, test.skip];

let site;
let alice;
beforeAll(async () => {
  site = await createPerlRubricSite();
  alice = await site.as('alice');
});
afterAll(() => site.close());

async function statementsOf(path) {
  const statements = [];
  // Outside a request, it is the server looking for jobs.
  const stop = site.rubric.db.onQuery((sql, parameters) => {
    if (currentApp()) statements.push({ sql, parameters });
  });
  await alice.get(path);
  stop();
  // The settings are read again only if something was written since the last request.
  return statements.filter(
    ({ sql }) => /^\s*(select|with)/.test(sql) && !/from .settings/.test(sql),
  );
}

function planOf({ sql, parameters }) {
  const db = new Sqlite(join(site.rubric.dataDir, 'site.db'), { readonly: true });
  const bound = parameters.map((value) => (typeof value === 'boolean' ? Number(value) : value));
  const steps = db.prepare(`explain query plan ${sql}`).all(bound);
  db.close();
  return steps.map((step) => step.detail).join('\n');
}

plansOnSqlite.each([
  ['/', 'entries_by_time'],
  ['/entries?order_by=modified', 'entries_by_change'],
  ['/~alice', 'entries_by_user'],
  ['/entries/tags/perl', 'entry_tags_by_time'],
  ['/entries/tags/perl+web', 'entry_tags_by_time'],
  ['/entries/created_on/2005', 'entries_by_time'],
  ['/link?md5=8442d08d045d169d2c9fe0a2a30aa111', 'entries_by_link'],
])('the page of %s comes from %s, in order', async (path, index) => {
  const plan = planOf((await statementsOf(path)).find(({ sql }) => sql.includes('order by time')));
  expect(plan).toContain(index);
  expect(plan).not.toContain('TEMP B-TREE');
});

plansOnSqlite.each([
  '/',
  '/~alice',
  '/entries/tags/perl',
  '/entry/1',
  '/entries?q=perl',
  '/entries?q=%23perl',
  '/entries?q=site:example.com',
  '/post?uri=https://www.example.com/web/forms/',
  '/tags?containing=pe',
  '/trash',
  '/calendar/2005/03',
  '/tag_cloud',
])('%s scans no table', async (path) => {
  const plans = (await statementsOf(path)).map(planOf).join('\n');
  expect(plans).toContain('SEARCH');
  expect(plans).not.toMatch(/SCAN (entries|entry_tags|entry_counts|entry_texts|lead|tag|texts)\b/);
});

plansOnPostgres.each(['/', '/~alice', '/entries/tags/perl'])(
  'PostgreSQL merges the audiences of %s, and sorts none',
  async (path) => {
    const listing = (await statementsOf(path)).find(({ sql }) => sql.includes('order by time'));
    const { db } = site.rubric;
    const { rows } = await db.transaction(async () => {
      // These tables are so small that sorting would be cheapest.
      await db.rows(sql`set local enable_sort = off`);
      return db
        .query()
        .executeQuery(CompiledQuery.raw(`explain ${listing.sql}`, listing.parameters));
    });
    const plan = rows.map((row) => row['QUERY PLAN']).join('\n');
    expect(plan).toContain('Merge Append');
    expect(plan).not.toMatch(/Sort +\(/);
  },
);

test.each(['/', '/~alice', '/entries/tags/perl', '/entries?q=%23perl+user:alice'])(
  'the total of %s is read, not counted',
  async (path) => {
    const counting = (await statementsOf(path)).filter(({ sql }) =>
      /^\s*select count\(\*\)/.test(sql),
    );
    expect(counting).toEqual([]);
  },
);

plansOnSqlite.each([
  ['/entries?like=kettle', 'entry_texts_trigrams VIRTUAL TABLE'],
  ['/entries?q=perl', 'entry_texts_trigrams VIRTUAL TABLE'],
  ['/post?uri=https://www.example.com/web/forms/', 'entries_by_similar_link'],
  ['/tag_cloud', 'entry_counts_by_total'],
])('one statement of %s uses %s', async (path, index) => {
  const plans = (await statementsOf(path)).map(planOf);
  expect(plans.filter((plan) => plan.includes(index))).toHaveLength(1);
});

test('the number of statements does not depend on the number of rows', async () => {
  const few = await statementsOf('/entries?per_page=2&long_form=1');
  const many = await statementsOf('/entries?per_page=100&long_form=1');
  expect(many.length).toBe(few.length);
});
