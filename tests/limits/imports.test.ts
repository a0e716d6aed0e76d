import { jest } from '@jest/globals';
import { IMPORT_LIMITS } from 'rubric-cms/plugins/transfer';
import { netscapeFile, sharedSite } from '../plugins/transfer/importing.ts';
import { expectLimit, limitOf, numbered } from './table.ts';

const { importText } = sharedSite();
afterEach(() => jest.restoreAllMocks());

const LINK = 'https://example.org/';

test.each([
  ['File to import', 'bytes', 1000, (size) => `${LINK}\n`.padEnd(size, '\n'), 1],
  ['Records in a file of bookmarks', 'records', 3, (size) => numbered(size, LINK).join('\n'), 1],
  // A record is measured each time that a piece of the file has been read.
  [
    'One record in a file of bookmarks',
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
    'Folders within folders',
    async (depth) => (await importText(nested(depth))).report,
  );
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
