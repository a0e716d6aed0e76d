import { readFileSync } from 'node:fs';
import { jest } from '@jest/globals';
import Sqlite from 'better-sqlite3';
import { IMPORT_LIMITS } from 'rubric-cms/plugins/transfer';
import {
  entriesOf,
  importByCommand,
  netscapeFile,
  sharedSite,
} from '../plugins/transfer/importing.ts';
import { PERL_RUBRIC_DB, sitesForEachTest } from '../support/sites.ts';
import { expectLimit, limitOf, numbered } from './table.ts';

const { importText } = sharedSite();
const newSite = sitesForEachTest();
afterEach(() => jest.restoreAllMocks());

const LINK = 'https://example.org/';

test.each([
  ['File to import', 'bytes', 1000, (size) => `${LINK}\n`.padEnd(size, '\n'), 1],
  ['Records in a file', 'records', 3, (size) => numbered(size, LINK).join('\n'), 1],
  // A record is measured each time that a piece of the file has been read.
  [
    'One record in a file',
    'recordLength',
    100_000,
    (size) => `${LINK} `.padEnd(size, 'x'),
    100_000,
  ],
])('%s, scaled down', async (name, key, scaled, make, excess) => {
  expect(IMPORT_LIMITS[key]).toBe(limitOf(name));
  jest.replaceProperty(IMPORT_LIMITS, key, scaled);
  expect((await importText(make(scaled))).entries).not.toEqual([]);
  const { report, entries } = await importText(make(scaled + excess));
  expect([report.message, entries]).toEqual([
    expect.stringContaining(scaled.toLocaleString('en')),
    [],
  ]);
});

test('folders nest only so deep', () => {
  const nested = (depth) =>
    netscapeFile(`${'<DT><H3>x</H3><DL>'.repeat(depth)}<DT><A HREF="${LINK}">A</A>`);
  return expectLimit(
    'Folders or elements within others',
    async (depth) => (await importText(nested(depth))).report,
  );
});

const post = (text) => `TITLE: T\n-----\nBODY:\n${text}\n-----\n--------\n`;
const wxr = (...texts) =>
  `<rss xmlns:wp="http://wordpress.org/export/1.2/"><channel>\n${texts
    .map((text) => `<item><title>T</title><content:encoded>${text}</content:encoded></item>\n`)
    .join('')}</channel></rss>`;

describe.each([
  ['Movable Type', (...texts) => texts.map(post).join(''), 'line 7'],
  ['WordPress', wxr, 'line 3'],
])('a file of %s is refused whole', (_name, fileOf, secondPlace) => {
  test('for too many records', async () => {
    jest.replaceProperty(IMPORT_LIMITS, 'records', 2);
    expect((await importText(fileOf('a', 'b'))).entries).toHaveLength(2);
    const { report, entries } = await importText(fileOf('a', 'b', 'c'));
    expect([report.message, entries]).toEqual(['The file has more than 2 records.', []]);
  });

  test('for a record that is too long', async () => {
    jest.replaceProperty(IMPORT_LIMITS, 'recordLength', 1000);
    const { report, entries } = await importText(fileOf('a'.repeat(900), 'b'.repeat(1000)));
    expect([report.message, entries]).toEqual([expect.stringContaining(secondPlace), []]);
  });
});

test('the elements of a WordPress file nest only so deep', () => {
  const nested = (depth) => wxr('Text'.padEnd(4 + 3 * (depth - 4), '<b>'));
  return expectLimit(
    'Folders or elements within others',
    async (depth) => (await importText(nested(depth))).report,
  );
});

test('an id is kept only up to the limit', async () => {
  const limit = limitOf('Id that an import keeps');
  const lastIdAfterImporting = async (id) => {
    const site = await newSite();
    const path = site.write('old.db', readFileSync(PERL_RUBRIC_DB));
    const added = `insert into entries (id, username, title, created, modified)
      values (${id}, 'alice', 'Last', 1, 1)`;
    new Sqlite(path).exec(added).close();
    const { warnings } = await importByCommand(site, path);
    const last = (await entriesOf(site, 'alice')).at(-1);
    return [last.title, last.id === id, warnings.join().includes('too large')];
  };
  expect(await lastIdAfterImporting(limit)).toEqual(['Last', true, false]);
  expect(await lastIdAfterImporting(limit + 1)).toEqual(['Last', false, true]);
});

test('a date that is too long is left out, and its entry is kept', async () => {
  const limit = limitOf('Date in a file');
  const withDate = (length) => {
    const time = `${'14 Jul 2017 02:40 GMT ('.padEnd(length - 1, 'x')})`;
    return importText(JSON.stringify([{ href: LINK, time }]));
  };
  expect((await withDate(limit)).entries[0].created).toBe('2017-07-14T02:40:00Z');
  const { report } = await withDate(limit + 1);
  expect([report.created, report.warnings.join()]).toEqual([
    1,
    expect.stringContaining('left out'),
  ]);
});
