import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { singleLine } from 'rubric-cms';
import { canonicalUri } from 'rubric-cms/plugins/rubric';
import { describeWithSamples, readJson, SAMPLES } from '../../support/sites.ts';
import { countsOf, sharedSite, tagsOf } from './importing.ts';

const BLOG_FORMATS = /^(movable-type|wxr)\//;

const samples = existsSync(SAMPLES) ? readJson(join(SAMPLES, 'expected.json')) : {};
const files = Object.entries(samples).filter(([name]) => !BLOG_FORMATS.test(name));

function expectSpot(entries, spot, startedAt) {
  const isNote = spot.url.startsWith('?');
  const entry = entries.find(({ uri, title }) =>
    isNote ? uri === null && title === spot.title : uri === canonicalUri(spot.url),
  );
  expect(entry.title).toBe(singleLine(spot.title));
  expect(tagsOf(entry)).toEqual(expect.arrayContaining(spot.tags));
  if (spot.created) expect(entry.created).toBe(spot.created);
  else expect(Date.parse(entry.created)).toBeGreaterThan(startedAt - 1000);
  expect('@private' in entry.tags).toBe(spot.private ?? true);
  if ('unread' in spot) expect('@unread' in entry.tags).toBe(spot.unread);
}

describeWithSamples('other programs’ exports', () => {
  const { importPath } = sharedSite();

  test.each(files)('%s is imported as expected, and only once', async (file, expected) => {
    const startedAt = Date.now();
    const { name, report, entries } = await importPath(join(SAMPLES, file));
    expect(report.format).toBe(file.endsWith('empty.htm') ? 'urls' : file.split('/')[0]);
    const created = expected.webRecords + (expected.nonWebSchemes['(relative)'] ?? 0);
    const skipped = expected.records - created;
    const counts = { read: expected.records, created, updated: 0, unchanged: 0, skipped };
    expect(countsOf(report)).toEqual(counts);
    expect(report.warnings.filter((warning) => /Skipped/.test(warning))).toHaveLength(skipped);
    for (const spot of expected.spot) expectSpot(entries, spot, startedAt);

    const again = await importPath(join(SAMPLES, file), { as: name });
    expect(countsOf(again.report)).toEqual({ ...counts, created: 0, unchanged: created });
    expect(again.entries).toEqual(entries);
  });
});
