import { parse } from 'csv-parse/sync';
import * as fc from 'fast-check';
import { failed } from 'rubric-cms';
import { Entries } from 'rubric-cms/plugins/rubric';
import { addEntry } from '../../support/sites.ts';
import { contentOf, entriesOf, sharedSite } from './importing.ts';

const shared = sharedSite();
const RUNS = { seed: 20_040_101, numRuns: 15 };

const AWKWARD = [
  ...[
    '<script>',
    '</A>',
    '<DT>',
    '<DD>',
    '<DL>',
    '<hr>',
    '&amp;',
    '&',
    '"',
    "'",
    '\\',
    ',',
    ';',
    '|',
  ],
  ...['=1+1', '+', '-', '@', "'=", '[linkding-notes]', '[/linkding-notes]', '"href":', '\u00a0'],
  ...[' ', '  ', '\n', '\t', 'é', '日本', '😀', '0', 'word', '__proto__', 'http://example.org/'],
];
const textOf = (pieces, options) =>
  fc.array(fc.constantFrom(...pieces), { maxLength: 6, ...options }).map((parts) => parts.join(''));
const text = textOf(AWKWARD, { minLength: 1 });
const anyText = fc.oneof(text, fc.string({ unit: 'binary' }));
const word = textOf(['a', 'B', 'é', '日本', '/', '+', '<', '&', '"', '=', '7'], { minLength: 1 });
const time = fc.integer({ min: 1, max: 4_000_000_000 });
const flags = (...names) =>
  fc.subarray(names).map((chosen) => chosen.map((name) => ({ name, value: null })));

function collectionOf({
  tag,
  systemTags = ['@private', '@unread', '@archived', '@nolist'],
  ...fields
}) {
  const tags = fc
    .tuple(fc.array(tag, { maxLength: 4 }), flags(...systemTags))
    .map((both) => both.flat());
  const entry = fc.record({
    uri: fc.option(fc.webUrl({ withQueryParameters: true, withFragments: true }), { freq: 3 }),
    title: text,
    description: fc.option(text),
    body: fc.option(text),
    tags,
    created: time,
    modified: time,
    ...fields,
  });
  return fc.array(entry, { maxLength: 8 });
}

const status = fc.constantFrom('published', 'draft');

/** For each format, collections of all that it can carry. */
const COLLECTIONS = {
  json: collectionOf({
    title: anyText,
    description: fc.option(anyText),
    body: fc.option(anyText),
    tag: fc.record({ name: anyText, value: fc.option(anyText) }),
    status,
    created: fc.integer({ min: -60e9, max: 250e9 }),
  }),
  csv: collectionOf({ tag: fc.record({ name: text, value: fc.option(text) }), status }),
  netscape: collectionOf({
    tag: fc.record({ name: fc.oneof(word, fc.constant('two words')), value: fc.option(word) }),
  }),
  pinboard: collectionOf({
    tag: fc.record({ name: word, value: fc.option(word) }),
    systemTags: ['@private', '@unread'],
  }).map((entries) =>
    entries.map((entry) => ({
      ...entry,
      [entry.uri ? 'body' : 'description']: null,
      modified: entry.created,
    })),
  ),
};

const exportOf = async (name, format) =>
  (await (await shared.site.as(name)).get(`/export/${format}`)).body;

let owners = 0;

test.each(Object.keys(COLLECTIONS))(
  'exporting as %s and importing gives the same entries',
  async (format) => {
    const { site, importText } = shared;
    let compared = 0;
    const property = fc.asyncProperty(COLLECTIONS[format], async (collection) => {
      const owner = await site.user(`owner${++owners}`);
      for (const fields of collection) {
        const saved = await site.rubric.instanceOf(Entries).create(owner, fields);
        if (!failed(saved)) compared += 1;
      }
      const original = await entriesOf(site, owner.name);
      const file = await exportOf(owner.name, format);

      const elsewhere = await importText(file);
      expect(contentOf(elsewhere.entries)).toEqual(contentOf(original));
      const atHome = await importText(file, { as: owner.name });
      expect(atHome.report.unchanged).toBe(original.length);
      expect(atHome.entries).toEqual(original);
    });
    await fc.assert(property, RUNS);
    expect(compared).toBeGreaterThan(RUNS.numRuns);
  },
);

test('JSON keeps two entries for one link, and two notes that say the same', async () => {
  const entries = [1, 2, 3, 4].map((id) => ({
    id,
    uri: id < 3 ? 'https://example.org/' : null,
    title: 'Twin',
    created: '2020-01-01T00:00:00Z',
  }));
  const { report } = await shared.importText(JSON.stringify({ entries }));
  expect(report).toMatchObject({ created: 4 });
});

test('no cell of the CSV can run as a formula', async () => {
  const fields = { title: '=1+1', description: '+1', body: '\t-1', tags: '@sum' };
  await addEntry(shared.site, 'sheet', fields);
  const [, cells] = parse(await exportOf('sheet', 'csv'), { bom: true });
  expect(cells.slice(1, 5)).toEqual(["'=1+1", "'+1", "'\t-1", "'@sum"]);
});

test.each(['netscape', 'pinboard'])(
  '%s has no drafts, so a draft comes back private',
  async (format) => {
    await addEntry(shared.site, format, { status: 'draft', description: 'One', body: 'Two' });
    const { entries } = await shared.importText(await exportOf(format, format), { isPublic: true });
    expect(entries[0].tags).toEqual({ '@private': null });
    expect(`${entries[0].description}${entries[0].body}`).toMatch(/One.*Two/s);
  },
);

test('the command and the browser give the same file, of the user’s entries alone', async () => {
  const { site } = shared;
  await addEntry(site, 'ann', { title: 'Hers', uri: 'https://example.org/', tags: '@private' });
  await addEntry(site, 'ben', { title: 'His' });
  const { stdout } = await site.command(['export', '--user', 'ann', '--format', 'netscape']);
  const { text: file, headers } = await (await site.as('ann')).get('/export/netscape');
  expect(file).toBe(stdout);
  expect([file.includes('Hers'), file.includes('His')]).toEqual([true, false]);
  expect(headers['content-disposition']).toBe('attachment; filename="netscape-export.html"');
  expect((await site.guest().get('/export/json')).location).toMatch(/^\/login/);
  expect((await (await site.as('ann')).get('/export/pdf')).status).toBe(404);
});
