import { readFileSync } from 'node:fs';
import Sqlite from 'better-sqlite3';
import * as fc from 'fast-check';
import { failed, sql } from 'rubric-cms';
import { Importer, importFormats } from 'rubric-cms/plugins/transfer';
import { createTestSite } from 'rubric-cms/testing';
import { addBlog } from '../plugins/weblog/blogging.ts';
import { PERL_RUBRIC_DB } from '../support/sites.ts';
import { IMPORT_SAMPLES } from './import-samples.ts';
import { bytesOf, check, mutationsOf, takeErrors } from './mutations.ts';

let site;
let user;
beforeAll(async () => {
  site = await createTestSite();
  ({ user } = await addBlog(site, 'ann'));
});
afterAll(() => site.close());

async function countEntries() {
  const [{ count }] = await site.rubric.db.rows(sql`select count(*) as count from entries`);
  return Number(count);
}

/** A refusal must change nothing, and a report must account for every record. */
async function importFile(path) {
  const before = await countEntries();
  const report = await site.rubric.run(() =>
    site.rubric.instanceOf(Importer).importFile(path, { user, blog: 'ann' }),
  );
  const added = (await countEntries()) - before;
  expect(takeErrors(site)).toEqual([]);
  if (failed(report)) {
    expect([report.message, report.status < 500, added]).toEqual([report.message, true, 0]);
  } else {
    const { read, created, updated, unchanged, skipped } = report;
    expect([created + updated + unchanged + skipped, added]).toEqual([read, created]);
  }
  return report;
}

const importBytes = (bytes) => importFile(site.write('import', bytes));

test('every format has a sample', () => {
  expect(site.rubric.registry(importFormats).keys().sort()).toEqual(
    ['rubric', ...Object.keys(IMPORT_SAMPLES)].sort(),
  );
});

test.each(Object.entries(IMPORT_SAMPLES))(
  'a damaged file of the format %s is imported or refused',
  async (format, sample) => {
    expect(await importBytes(sample)).toMatchObject({ format });
    await check(mutationsOf([sample]), 20, (text) => importBytes(bytesOf(text)));
  },
);

describe('a database of the Perl Rubric is imported or refused', () => {
  const original = readFileSync(PERL_RUBRIC_DB);
  const COLUMNS = Object.entries({
    links: ['uri', 'md5'],
    users: ['username', 'password', 'email', 'created', 'verification_code'],
    entries: ['id', 'link', 'username', 'title', 'created', 'modified', 'description', 'body'],
    entrytags: ['entry', 'tag', 'tag_value'],
    rubric: ['schema_version'],
  }).flatMap(([table, columns]) => columns.map((column) => [table, column]));

  test('with damaged bytes', () => {
    const place = fc.nat(original.length - 1);
    const damage = fc.tuple(fc.array(fc.tuple(place, fc.nat(255))), fc.option(place, { freq: 2 }));
    return check(fc.noBias(damage), 10, ([changes, end]) => {
      const bytes = Buffer.from(original);
      for (const [index, byte] of changes) bytes[index] = byte;
      return importBytes(bytes.subarray(0, end ?? undefined));
    });
  });

  test('with a wrong value in a column', () => {
    const values = fc.oneof(
      mutationsOf(['ann', 'https://example.org/', '1500000000']),
      fc.constantFrom(-1n, 0n, 1.5, 2n ** 31n, 2n ** 63n - 1n, '', Buffer.from([0, 255])),
    );
    const changes = fc.noBias(fc.tuple(fc.constantFrom(...COLUMNS), values));
    return check(changes, 15, ([[table, column], value]) => {
      const path = site.write('import', original);
      const db = new Sqlite(path);
      // SQLite itself keeps an id whole.
      const stored = column === 'id' && typeof value !== 'bigint' ? 999n : value;
      db.prepare(`update or ignore ${table} set ${column} = ?`).run(stored);
      db.close();
      return importFile(path);
    });
  });
});
