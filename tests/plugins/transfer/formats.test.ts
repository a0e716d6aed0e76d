import { truncateSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import iconv from 'iconv-lite';
import { failure } from 'rubric-cms';
import {
  bookmarkFormat,
  IMPORT_LIMITS,
  Importer,
  importFormats,
  parseTime,
} from 'rubric-cms/plugins/transfer';
import { addEntry, withPlugin } from '../../support/sites.ts';
import {
  contentOf,
  countsOf,
  entriesOf,
  importByCommand,
  netscapeFile,
  sharedSite,
  tagsOf,
} from './importing.ts';

const shared = sharedSite(
  withPlugin(
    (plugin) => {
      plugin.addCallback('on_save.entry', 5, (_callback, { object }) =>
        object.title === 'Vetoed' ? failure('Not this one.') : true,
      );
      const format = bookmarkFormat({
        label: 'Probe',
        detect: ({ headText }) => headText.startsWith('#probe'),
        async *scan() {
          yield { place: 'the top', url: 'https://example.org/probe' };
        },
      });
      plugin.register(importFormats, 'probe', format);
    },
    {},
    { requires: ['transfer'] },
  ),
);
const { importText } = shared;

const A = 'https://example.org/a';
const B = 'https://example.org/b';
const SECONDS = 1_500_000_000;
const TIME = '2017-07-14T02:40:00Z';

/** An entry in brief: what it has of link, title, description, body and tags. */
const brief = (entry) =>
  [entry.uri, entry.title, entry.description, entry.body, tagsOf(entry).sort().join()].filter(
    Boolean,
  );

describe('each format is recognised and read', () => {
  const cases = {
    netscape: [
      netscapeFile(`<DT><H3 PERSONAL_TOOLBAR_FOLDER="true">Bar</H3><DL><DT><H3>R&amp;D</H3><DL>
        <DT><A HREF="${A}" ADD_DATE="${SECONDS}000" PRIVATE="0" TOREAD="1"
          TAGS="rating:5,linkding:bookmarks.archived">A <script> &lt;3</A>
        <DD>See <ul><li><a href="${B}">this</a></ul>[linkding-notes]Mine[/linkding-notes]</DL></DL>
        <DT><A HREF="/shaare/Ab_1">Note</A><DD>Text
        <DT><H3 id="com.apple.ReadingList">List</H3><DL><DT><A HREF=${B}>B</A></DL>`),
      [
        A,
        'A <script> <3',
        `See <ul><li><a href="${B}">this</a></ul>`,
        'Mine',
        '@archived,@unread,R&D,rating:5',
      ],
      ['Note', 'Text', '@private'],
      [B, 'B', '@private,@unread'],
    ],
    'pocket-html': [
      `<title>Pocket Export</title><h1>Unread</h1><ul><li><a href="${A}" time_added="${SECONDS}">A</a></li></ul>
       <h1>Read Archive</h1><ul><li><a href="${B}" tags="x">B</a></li></ul>`,
      [A, 'A', '@private,@unread'],
      [B, 'B', '@archived,@private,x'],
    ],
    'chrome-json': [
      `{"roots": {"bookmark_bar": {"children": [{"children": [{"children": [
        {"date_added": "13144473600000000", "name": "A", "type": "url", "url": "${A}"}],
        "name": "docs", "type": "folder"}], "name": "job", "type": "folder"},
        {"date_added": "0", "name": "B", "type": "url", "url": "${B}"}], "name": "Bar", "type": "folder"}}}`,
      [A, 'A', '@private,job/docs'],
      [B, 'B', '@private'],
    ],
    'firefox-json': [
      `{"type": "text/x-moz-place-container", "children": [
        {"type": "text/x-moz-place-container", "root": "bookmarksMenuFolder", "title": "menu", "children": [
        {"type": "text/x-moz-place-separator"}, {"type": "text/x-moz-place-container", "title": "job", "children": [
        {"type": "text/x-moz-place", "uri": "${A}", "title": "A", "tags": "board games", "dateAdded": ${SECONDS}000000,
         "annos": [{"name": "bookmarkProperties/description", "value": "Said"}]}]}]}]}`,
      [A, 'A', 'Said', '@private,board games,job'],
    ],
    'pinboard-json': [
      JSON.stringify([
        {
          href: A,
          description: 'A',
          extended: 'Said',
          time: TIME,
          shared: 'yes',
          toread: 'yes',
          tags: 'via:ann via:ben',
        },
        { href: B, description: false, shared: 'yes', tags: '.secret' },
      ]),
      [A, 'A', 'Said', '@unread,via:ann,via:ben'],
      [B, B, '.secret,@private'],
    ],
    'pinboard-xml': [
      `\n<?xml version="1.0" encoding="UTF-8"?><posts user="u">
       <post href="${A}" time="${TIME}" description="A &amp; Z" extended="1&#10;2" tag="x y" shared="yes" />
       <post href="${B}" description="B" shared="no" toread="yes" /></posts>`,
      [A, 'A & Z', '1\n2', 'x,y'],
      [B, 'B', '@private,@unread'],
    ],
    'pocket-csv': [
      `title,url,time_added,cursor,tags,status\nA,${A},${SECONDS},7,board games,unread\n`,
      [A, 'A', '@private,@unread,board games'],
    ],
    'instapaper-csv': [
      `URL,Title,Selection,Folder,Timestamp,Tags\n${A},A,Said,Archive,${SECONDS},"[""a b"",""c""]"\n${B},B,,Recipes,,[]`,
      [A, 'A', 'Said', '@archived,@private,a b,c'],
      [B, 'B', '@private,Recipes'],
    ],
    'raindrop-csv': [
      `id,title,note,excerpt,url,folder,tags,created,cover,highlights,favorite
1,A,Mine,Theirs,${A},job / docs,"x, y z",2017-07-14T02:40:00.123Z,${B},Quoted,true
2,B,,,${B},Unsorted,one tag,,,,false`,
      [A, 'A', 'Theirs', 'Mine\n\nQuoted', '@private,favorite,job/docs,x,y z'],
      [B, 'B', '@private,one tag'],
    ],
    csv: [
      `Name\tLink\tDate added\tPublic\n"A" is first\t${A}\t${TIME}\tyes\nB\texample.org/b\t\tmaybe`,
      [A, '"A" is first'],
      [B, 'B', '@private'],
    ],
    urls: [
      `# Mine\n${A},1\n\n- ${B},2 | Two words\n`,
      [`${A},1`, `${A},1`, '@private'],
      [`${B},2`, 'Two words', '@private'],
    ],
    probe: [
      `#probe\n${A}\n`,
      ['https://example.org/probe', 'https://example.org/probe', '@private'],
    ],
  };

  test.each(Object.keys(cases))('%s', async (format) => {
    const [content, ...expected] = cases[format];
    const { report, entries } = await importText(content);
    expect(report).toMatchObject({ format, read: expected.length, created: expected.length });
    expect(entries.map(brief)).toEqual(expected);
    if (!['urls', 'probe'].includes(format)) expect(entries[0].created).toBe(TIME);
  });

  test.each([
    ['no header', `${A},An A\n${B},B`],
    ['a header in another language', `Titre;Adresse\nAn A;${A}\nB;${B}`],
  ])('a table with %s', async (_name, content) => {
    expect((await importText(content)).entries).toMatchObject([
      { uri: A, title: 'An A' },
      { uri: B, title: 'B' },
    ]);
  });

  test.each([
    `AUTHOR: ann\nTITLE: A, b\n-----\nBODY:\n<dl><dt><a href="${A}">A</a></dl>\n${A}\n-----\n--------\n`,
    `<?xml version="1.0"?><rss>\n<link>${A}</link>\n<![CDATA[<dt><a href="${A}">A</a>]]></rss>`,
    'Dear diary,\nnothing happened.\n',
  ])('no bookmark format claims %j', async (content) => {
    const { report } = await importText(content);
    expect(report.format ?? 'none').not.toMatch(/csv|urls|netscape|html|json/);
  });

  test('a choice makes public only what the file says nothing about', async () => {
    const { entries } = await importText(`url,private\n${A},\n${B},yes`, { isPublic: true });
    expect(entries.map(tagsOf)).toEqual([[], ['@private']]);
  });
});

describe('a file as people save it gives the same entries', () => {
  const CLEAN = `title,url,tags,created\n"Crème, “brûlée”",${A},thé,${TIME}\nB,${B},,${TIME}\n`;
  const FORMS = {
    'a byte-order mark': `\ufeff${CLEAN}`,
    'UTF-16': iconv.encode(CLEAN, 'utf-16le', { addBOM: true }),
    'UTF-16 without a mark': iconv.encode(CLEAN, 'utf-16be'),
    'a code page': iconv.encode(CLEAN, 'windows-1252'),
    'one stray byte': Buffer.from(
      Buffer.from(CLEAN).toString('latin1').replace('\xc3\xa9,', '\xe9,'),
      'latin1',
    ),
    'CR LF': CLEAN.replaceAll('\n', '\r\n'),
    'CR alone': CLEAN.replaceAll('\n', '\r'),
    semicolons: `sep=;\n${CLEAN.replace(/,(?! )/g, ';')}`,
    'other case in the header': CLEAN.replace('title,url,tags', 'TITLE, Url ,Tags'),
    'empty rows': CLEAN.replaceAll('\n', '\n,,,\n\n'),
    'a title above the header': `My links, 2024\n\n${CLEAN}`,
    'a repeated header': CLEAN.replace('\nB', '\ntitle,url,tags,created\nB'),
    'days first': CLEAN.replaceAll(TIME, '14/07/2017 02:40'),
    'a spreadsheet’s serial dates': CLEAN.replaceAll(TIME, '42930.1111111111'),
  };

  test.each(Object.keys(FORMS))('%s', async (form) => {
    const { report, entries } = await importText(FORMS[form]);
    expect(report).toMatchObject({ read: 2, created: 2 });
    expect(contentOf(entries)).toEqual(contentOf((await importText(CLEAN)).entries));
    expect(entries[0]).toMatchObject({ title: 'Crème, “brûlée”', created: TIME });
  });

  test.each([
    ['windows-1251', 'Новости науки и техники на сегодня, обзор самых интересных статей'],
    ['Shift_JIS', 'これは日本語のブックマークのタイトルです。今日のニュースを読む'],
  ])('a file in %s is recognised, and the guess is reported', async (encoding, title) => {
    const { report, entries } = await importText(iconv.encode(`${A} ${title}`, encoding));
    expect(entries[0].title).toBe(title);
    expect(report.warnings).toEqual([expect.stringMatching(`${encoding}.*--encoding`)]);
  });

  test('an encoding that is named settles it', async () => {
    const content = iconv.encode(`${A} Łódź`, 'iso-8859-2');
    const { report, entries } = await importText(content, { encoding: 'iso-8859-2' });
    expect([entries[0].title, report.warnings]).toEqual(['Łódź', []]);
  });

  test('a character or a tag that spans two pieces of a long file is read whole', async () => {
    const titles = Array.from(
      { length: 700 },
      (_, index) => `${'é'.repeat(90 + (index % 7))}${index}`,
    );
    const items = titles.map((title, index) => `<DT><A HREF="${A}/${index}">${title}</A>`);
    const { entries } = await importText(netscapeFile(items.join('\r\n')));
    expect(entries.map(({ title }) => title)).toEqual(titles);
  });
});

describe('dates', () => {
  test.each([
    ...['1500000000', '1500000000000', '1500000000000000', '1500000000.75', '20170714T024000Z'],
    ...['2017-07-14 04:40:00+02:00', '2017/7/14 2:40', '2017-07-13T21:40:00.000-0500'],
    ...['14.07.2017 02:40', '7/14/17 2:40 AM', '14/Jul/2017:05:40:00 +0300', '14-Jul-17 2:40'],
    ...['Fri, 14 Jul 2017 02:40:00 GMT', 'July 14th, 2017 at 02:40AM'],
    ...['20170714024000', '13144473600000000', '2017年7月14日 2:40', '2017-07-13 22:40 EDT'],
    ...['14. Juli 2017 04:40 MESZ', '14 juillet 2017 à 02:40', '14 de julio de 2017 2:40'],
    ...[
      'Thu, 13 Jul 2017 19:40:00 PDT',
      'Fri Jul 14 04:40:00 CEST 2017',
      '13 Jul 2017 10:40 PM EDT',
    ],
    'Fri Jul 14 2017 04:40:00 GMT+0200 (CEST)',
  ])('%s is understood', (text) => expect(parseTime(text)).toBe(SECONDS));

  test.each([
    '2017-02-30',
    'Feb 30, 2017',
    '31 April 2017',
    '31/04/2017',
    '13/13/2017',
    '01/02/2017',
    '2017-07-14 25:00',
    'soon 1',
    '9'.repeat(30),
  ])('%s is not', (text) => expect(parseTime(text)).toBeUndefined());

  test('one date that has a single meaning settles the order for the whole file', async () => {
    const { entries } = await importText(`url,date\n${A},01/02/2024\n${B},12/25/2024`);
    expect(entries[0].created).toBe('2024-01-02T00:00:00Z');
  });

  test('where none does, the import stops and names the option that settles it', async () => {
    const { site } = shared;
    await site.user('dater');
    const path = site.write('dates', `url,date\n${A},01/02/2024`);
    const { code, stderr } = await site.command(['import', path, '--user', 'dater']);
    expect([code, stderr]).toEqual([
      1,
      expect.stringMatching(/01\/02\/2024.*line 2.*--date-order/),
    ]);
    await importByCommand(site, path, '--user', 'dater', '--date-order', 'dmy');
    expect(await entriesOf(site, 'dater')).toMatchObject([{ created: '2024-02-01T00:00:00Z' }]);
  });
});

describe('no record disappears silently', () => {
  test('each that is skipped or altered is reported in order, with its place and the reason', async () => {
    const rows = [
      'title,url,date,colour',
      '"Two\nlines",javascript:alert(1),',
      'No link,,',
      `Vetoed,${A}/vetoed,`,
      `Undated,${A},someday`,
      `${'x'.repeat(2001)},${B},`,
      `Wide,${A}/wide,,red,more`,
      `"Stray,${A}/lost,\nNext",${A}/next,`,
    ];
    const { report, entries } = await importText(rows.join('\n'));
    expect(countsOf(report)).toEqual({ read: 7, created: 4, updated: 0, unchanged: 0, skipped: 3 });
    expect(report.warnings).toEqual(
      [
        /left out: colour/,
        /^line 2 \(Two lines\): Skipped.*must start with/,
        /^line 4 .*no link/,
        /^line 5 .*Not this one/,
        /^line 6 .*“someday”/,
        /^line 7 .*title was too long/,
        /^line 8 .*under no heading/,
        /^line 9 .*stray quotation mark/,
      ].map((pattern) => expect.stringMatching(pattern)),
    );
    expect(entries[1].body).toBe('x'.repeat(2001));
  });

  test('a JSON item of the wrong kind is skipped, and the rest are imported', async () => {
    const { report } = await importText(`[null, 5, [], {"href": {}}, {"href": "${A}"}]`);
    expect(report).toMatchObject({ read: 5, created: 1, skipped: 4 });
  });

  test('a status is read however it is typed, and one that is unknown is reported', async () => {
    const { report, entries } = await importText(`url,status\n${A},Ｕnread.\n${B},lost`);
    expect(tagsOf(entries[0])).toContain('@unread');
    expect(report.warnings).toEqual([expect.stringMatching(/^line 3 .*“lost”/)]);
  });

  test('an entry with too many tags stays private', async () => {
    const tags = Array.from({ length: 250 }, (_, index) => `t${index}`).join('|');
    const { report, entries } = await importText(`url,tags\n${A},${tags}`);
    expect(report.warnings).toEqual([expect.stringContaining('first 200')]);
    expect(tagsOf(entries[0])).toContain('@private');
  });

  test('a bookmark file that is cut off says so', async () => {
    const { report } = await importText(`<DL><DT><A HREF="${A}">A</A><DT><A HR`);
    expect(report).toMatchObject({ created: 1, skipped: 1 });
    expect(report.warnings.join()).toContain('cut off');
  });
});

describe('a file that cannot be read changes nothing', () => {
  const many = (item) =>
    Array.from({ length: 600 }, (_, index) => item(`${A}/${index}`)).join('\n');
  const long = () => 'x'.repeat(IMPORT_LIMITS.recordLength + 200_000);

  test.each([
    [
      'JSON that ends early',
      () => `[${many((url) => `{"href": "${url}"},`)}`,
      /line 600.*too early/,
    ],
    ['JSON with a fault', () => `[${many((url) => `{"href": "${url}"},`)}\n{oops}]`, /line 601/],
    [
      'XML with a fault',
      () => `<posts>${many((url) => `<post href="${url}"/>`)}\n</post>`,
      /line 601/,
    ],
    ['XML with an entity', () => `<posts><post href="&secret;"/></posts>`, /entity/],
    ['CSV with an open quote', () => `url\n${many(String)}\n"open\n${B}`, /line 602.*never closed/],
    ['deep HTML', () => netscapeFile('<DT><H3>x</H3><DL>'.repeat(101)), /more than 100 deep/],
    ['deep JSON', () => `{"roots": {"x": ${'{"children": ['.repeat(5000)}`, /more than 100 deep/],
    ['deep XML', () => `<posts>${'<a>'.repeat(5000)}`, /more than 100 deep/],
    ['an endless HTML record', () => netscapeFile(`<DT><A HREF="${long()}`), /line 4 is longer/],
    ['an endless line', () => `${many(String)}\n${long()}`, /line 601 is longer/],
    ['a compressed file', () => gzipSync(A), /Unpack it/],
  ])('%s', async (_name, content, cause) => {
    const { report, entries } = await importText(content());
    expect([report.message, entries]).toEqual([expect.stringMatching(cause), []]);
  });

  test('a file over the limit', async () => {
    const path = shared.site.write('huge', A);
    truncateSync(path, IMPORT_LIMITS.bytes + 1);
    expect((await shared.importPath(path)).report.message).toContain('larger than 268,435,456');
  });
});

describe('importing again', () => {
  const REPEATS = `url,title,description,tags,private
${A},First,,x,no
${A},Second,Said,y,no
${A},Third,Other,x,no
${A},Fourth,,secret,yes
${A},First,,x,no`;

  test('a repeated link adds what its entry lacks, and a dry run foresees exactly that', async () => {
    const rehearsal = await importText(REPEATS, { dryRun: true });
    const { report, entries } = await importText(REPEATS, { as: rehearsal.name });
    expect(countsOf(report)).toEqual({ read: 5, created: 1, updated: 1, unchanged: 2, skipped: 1 });
    expect(entries.map(brief)).toEqual([[A, 'First', 'Said', 'x,y']]);
    expect(report.warnings).toEqual([
      expect.stringMatching(/^line 3 .*another title or text/),
      expect.stringMatching(/^line 4 .*another title or text/),
      expect.stringMatching(/^line 5 .*private/),
    ]);
    expect(rehearsal).toMatchObject({ report, entries: [] });
  });

  test('keeps later edits, even to the link and the tags', async () => {
    const { name, entries } = await importText(REPEATS);
    const client = await shared.site.as(name);
    await client.post('/post', {
      entryid: entries[0].id,
      uri: B,
      title: 'Mine',
      description: '',
      tags: '',
    });
    const again = await importText(REPEATS.replace(/.*Fourth.*\n/, ''), { as: name });
    expect(again.report).toMatchObject({ read: 4, unchanged: 4 });
    expect(again.entries.map(brief)).toEqual([[B, 'Mine']]);
  });

  test('finishes an import that was interrupted, while the site went on saving', async () => {
    const { site } = shared;
    const user = await site.user('halfway');
    const path = site.write(
      'long',
      Array.from({ length: 700 }, (_, index) => `${B}/${index}`).join('\n'),
    );
    const steps = site.rubric.instanceOf(Importer).importInSteps(path, { user });
    expect((await steps.next()).value.read).toBe(500);
    await addEntry(site, 'halfway', { uri: `${B}/600`, title: 'Meanwhile' });
    await steps.return();

    const { report, entries } = await shared.importPath(path, { as: 'halfway' });
    expect(report).toMatchObject({ created: 199, unchanged: 501 });
    expect(entries).toHaveLength(700);
  });
});
