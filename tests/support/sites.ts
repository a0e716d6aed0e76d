import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { applications, definePlugin, orThrow, sql } from 'rubric-cms';
import { Entries, parseTagString } from 'rubric-cms/plugins/rubric';
import { createTestSite, type TestSite } from 'rubric-cms/testing';

export const ROOT = join(import.meta.dirname, '../..');
export const PERL_RUBRIC_DB = join(ROOT, 'tests/fixtures/rubric/rubric.db');

export const readJson = (file) => JSON.parse(readFileSync(file, 'utf8'));

/** Gives a function that starts sites, each of which is closed when its test ends. */
export function sitesForEachTest(): typeof createTestSite {
  const open = [];
  afterEach(() => Promise.all(open.splice(0).map((site) => site.close())));
  return async (options) => {
    const site = await createTestSite(options);
    open.push(site);
    return site;
  };
}

export async function createPerlRubricSite(options = {}): Promise<TestSite> {
  const site = await createTestSite(options);
  const { code, stderr } = await site.command(['import', PERL_RUBRIC_DB]);
  if (code !== 0) throw new Error(stderr);
  return site;
}

/** Site options with one plugin, `probe`, that is only this setup function. */
export function withPlugin(setup, options = {}, definition = {}) {
  return { ...options, plugins: [definePlugin({ id: 'probe', setup, ...definition })] };
}

/** A public mode at `/NAME`. */
export function page(name, GET, more = {}) {
  return { name, paths: [`/${name}`], access: 'anyone', methods: { GET }, ...more };
}

/** Every run mode, each with its application. */
export function modesOf(site: TestSite) {
  const apps = site.rubric.registry(applications).items();
  return apps.flatMap((app) => app.modes.items().map((mode) => ({ app, mode })));
}

/** Saves an entry through the service. `tags` is a tag string. */
export async function addEntry(site: TestSite, userName, { tags = '', ...fields }) {
  const owner = await site.user(userName);
  const entry = { title: 'Untitled', ...fields, tags: orThrow(parseTagString(tags)) };
  return orThrow(await site.rubric.run(() => site.rubric.instanceOf(Entries).create(owner, entry)));
}

export async function listing(client, path) {
  return (await client.get(`${path}${path.includes('?') ? '&' : '?'}format=json`)).json();
}

export async function titlesAt(client, path) {
  return (await listing(client, path)).entries.map((entry) => entry.title);
}

/** `npm run test:postgres` runs the same tests with this set. */
export const isOnPostgres = process.env.RUBRIC_TEST_POSTGRES_URL !== undefined;

/** For what only SQLite has, such as its file and its query plans. */
export const testOnSqlite = (...args) => (isOnPostgres ? test.skip : test)(...args);

/** Every row of every table, as one text. */
export async function storedText({ rubric: { db } }) {
  const tables = await db.query().introspection.getTables();
  const rows = await Promise.all(
    tables.map(({ name }) => db.rows(sql`select * from ${sql.table(name)}`)),
  );
  return JSON.stringify(rows);
}

export const SAMPLES = join(ROOT, '../shared/data/imports');

/** For tests of other projects' export files, which may not be copied into this one. */
export function describeWithSamples(name, tests) {
  if (existsSync(SAMPLES)) return describe(name, tests);
  console.warn(`Skipped "${name}": the sample exports are not at ${SAMPLES}.`);
  return describe(name, () => test.skip('needs the sample exports', () => {}));
}
