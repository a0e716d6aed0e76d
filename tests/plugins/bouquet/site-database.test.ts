import { definePlugin, sql } from 'rubric-cms';
import { tableRules } from 'rubric-cms/plugins/bouquet';
import { createTestSite } from 'rubric-cms/testing';
import { looksSecret } from '../../../plugins/bouquet/secrecy/secret-names.ts';
import { addEntry, isOnPostgres } from '../../support/sites.ts';
import { open, searchPath } from './screens.ts';

const CELLAR_TABLES = [
  'create table cellar_notes (id integer primary key, entry_id integer, text text)',
  'create table cellar_replies (note integer references cellar_notes, text text)',
  'create table cellar_checks (uri_hash text, text text)',
  'create table cellar_doors (name text, owner integer, combination text, salt text, token text)',
  'create view cellar_titles as select upper(title) as title from entries',
  'create view cellar_people as select name from users',
  'create table cellar_copies (entry_id integer, text text)',
  'create table cellar_wishes (user_id integer, text text)',
  ...(isOnPostgres ? [] : ['create virtual table cellar_index using fts5(text)']),
];

const cellar = definePlugin({
  id: 'cellar',
  after: ['bouquet'],
  migrations: CELLAR_TABLES.map((statement) => async (db) => {
    await sql.raw(statement).execute(db);
  }),
  setup(plugin) {
    plugin.register(tableRules, 'cellar_copies', { ownerOnly: true });
    plugin.register(tableRules, 'cellar_wishes', { ownerOnly: true });
    plugin.register(tableRules, 'cellar_doors', {
      secretColumns: { combination: true, salt: false },
      rows: (viewer) => sql`cellar_doors.owner = ${viewer.id}`,
    });
  },
});

let site;
let admin;
const search = (...args) => open(admin, searchPath('/bouquet', ...args));

beforeAll(async () => {
  site = await createTestSite({ plugins: [cellar] });
  admin = await site.admin();
  await addEntry(site, 'ada', { title: 'Public', tags: 'wine' });
  await addEntry(site, 'admin', { title: 'My own', tags: '@private' });
  const uri = 'https://example.org/hush';
  await addEntry(site, 'ada', { title: 'Hush', uri, body: 'hush', tags: '@private hush' });
  await addEntry(site, 'ada', { title: 'Hush, a draft', status: 'draft' });
  const rows = [
    "cellar_notes values (1, 1, 'open'), (2, 3, 'hush'), (3, null, 'loose')",
    "cellar_replies values (1, 'open'), (2, 'hush')",
    "cellar_checks select uri_hash, 'hush' from entries where id = 3",
    "cellar_doors values ('front', 1, '1234', 'sea', 't'), ('hush', 2, '', '', '')",
    "cellar_copies values (1, 'hush'), (2, 'mine')",
    "cellar_wishes values (2, 'hush'), (1, 'mine')",
    `settings values ('some_key', '"hush"')`,
    "jobs (kind, payload, attempts) values ('mail', 'hush', 0)",
  ];
  for (const each of rows) await site.rubric.db.rows(sql.raw(`insert into ${each}`));
});
afterAll(() => site.close());

test('administrators get a menu of tables, with those of plugins', async () => {
  const { tables } = await (await open(admin, '/admin')).follow('Database');
  expect(tables).toEqual(
    expect.arrayContaining(['users', 'activity_log', 'entries', 'cellar_notes', 'cellar_people']),
  );
});

test('nobody else gets in', async () => {
  const author = await site.as('ada');
  for (const path of ['/bouquet', '/bouquet?table=users', '/bouquet?table=users&format=csv']) {
    expect((await author.get(path)).status).toBe(403);
    expect((await site.guest().get(path)).location).toMatch(/^\/login/);
  }
});

test.each([
  ...['passwords', 'codes', 'sessions', 'api_tokens', 'sqlite_sequence', 'sqlite_schema'],
  ...['entry_texts_trigrams', 'entry_texts_trigrams_data', 'cellar_index', 'cellar_titles'],
])('%s is left out', async (table) => {
  expect((await search(table)).status).toBe(404);
});

test('no table gives away a secret or a word of another user’s private entries', async () => {
  const hashes = sql`select hash from passwords union select id_hash from sessions`;
  const secrets = (await site.rubric.db.rows(hashes)).map((row) => row.hash);
  const { tables } = await open(admin, '/bouquet');
  for (const table of tables) {
    const { status, text } = await search(table, {}, { format: 'csv' });
    const leaks = [...secrets, 'hush', 'Hush'].filter((secret) => text.includes(secret));
    expect([table, status, leaks]).toEqual([table, 200, []]);
  }
});

test('entries, and the rows that hang on them, are those that the viewer may see', async () => {
  expect((await search('entries')).column('title')).toEqual(['Public', 'My own']);
  expect((await search('entries', { title: 'Hush%' })).summary).toBeUndefined();
  expect((await search('cellar_notes')).column('text')).toEqual(['open', 'loose']);
  expect((await search('cellar_replies')).summary).toBe('1 row');
});

test('a plugin can keep rows to their owners, even those of public entries', async () => {
  expect((await search('cellar_copies')).column('text')).toEqual(['mine']);
  expect((await search('cellar_wishes')).column('text')).toEqual(['mine']);
});

test.each([
  ['post_revisions', "(entry_id, saved, content) values (1, 0, 'hush'), (2, 0, 'mine')", 'content'],
  ['linkding_snapshots', "values (1, 'hush'), (2, 'mine')", 'html'],
  [
    'archive_texts',
    "(entry_id, user_id, words, text) values (1, 2, '', 'hush'), (2, 1, '', 'mine')",
    'text',
  ],
])('%s shows an administrator nothing of other users', async (table, rows, column) => {
  await site.rubric.db.rows(sql.raw(`insert into ${table} ${rows}`));
  expect((await search(table)).column(column)).toEqual(['mine']);
});

test('the values of settings and the payloads of jobs cannot be searched', async () => {
  expect((await search('settings', { value: '%' })).status).toBe(400);
  expect((await search('jobs', { payload: '%' })).status).toBe(400);
});

test('a value that is too long is refused at its field', async () => {
  const page = await search('users', { name: '%'.repeat(2001) });
  expect([page.status, page.alert]).toEqual([400, 'A value may have at most 2,000 characters.']);
  expect(page.text).toContain('aria-invalid="true"');
});

test('searches and downloads are in the activity log, which leads back to them', async () => {
  await search('users', { name: 'a_a', role: 'author' });
  await search('users', {}, { format: 'csv' });
  const searched = 'Searched “users” in /bouquet for: name = a_a, role = author';
  expect((await site.activity()).slice(-2)).toEqual([
    searched,
    'Downloaded the rows of “users” in /bouquet that match: *',
  ]);
  const log = await open(admin, '/admin/log?class=bouquet&q=admin');
  expect((await log.follow(searched)).column('name')).toEqual(['ada']);
});

test('a plugin’s rule decides on its table, which is withheld while the plugin is off', async () => {
  expect((await search('cellar_doors')).rows).toEqual([['front', '1', 'sea']]);
  await site.command(['plugin', 'disable', 'cellar']);
  await site.command(['plugin', 'disable', 'rubric']);
  await site.restart();
  admin = await site.admin();
  expect((await search('cellar_doors')).status).toBe(404);
  expect((await search('entries')).column('title')).toEqual(['Public', 'My own']);
});

test('secrets are known by their names', () => {
  const secret = `password PasswordHash user_pass pwd2 hash id_hash api_tokens accessToken APIKey
    client_secret session_id sessionid reset_code verification_code private_key salt Passwort пароль`;
  const open = `key code postal_code uri_hash md5 secretary passenger author tokenizer keywords
    primary_key compass pass_rate token_count password_changed_at`;
  expect(secret.split(/\s+/).filter((name) => !looksSecret(name))).toEqual([]);
  expect(open.split(/\s+/).filter(looksSecret)).toEqual([]);
});
