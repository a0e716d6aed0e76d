// Files that were typed, or written by a careless program, and are still read for what they mean.

import iconv from 'iconv-lite';
import { netscapeFile, sharedSite, tagsOf } from './importing.ts';

const { importText } = sharedSite();
const A = 'https://example.org/a';
const B = 'https://example.org/b';
const linksAndTitles = ({ entries }) => entries.map(({ uri, title }) => [uri, title]);

describe('HTML', () => {
  const inFolder = (item) =>
    netscapeFile(`<DT><H3>Web</H3><DL>\n${item}\n</DL>\n<DT><A HREF="${B}" PRIVATE="0">B</A>`);

  test.each(['<dl>', '</dl>', '<dt>', '<dd>', '<li>', '<dl><dt>x<dd>y</dl>'])(
    'an unescaped %s in a title is text',
    async (markup) => {
      const title = `The ${markup} element`;
      const { report, entries } = await importText(
        inFolder(`<DT><A HREF="${A}" PRIVATE="0">${title}</A>\n<DD>Said`),
      );
      expect(entries[0]).toMatchObject({ title, description: 'Said' });
      expect([entries.map(tagsOf), report.warnings]).toEqual([[['Web'], []], []]);
    },
  );

  test.each(['Use <dl><dt>x</dt></dl> here', 'A <dl> alone', 'A <dt> alone', 'Close with </a>'])(
    'the description “%s” is kept whole, and moves no link to another folder',
    async (description) => {
      const item = `<DT><A HREF="${A}" PRIVATE="0">A</A>\n<DD>${description}\n<DT><A HREF="${A}/2" PRIVATE="0">2</A>`;
      const { entries } = await importText(inFolder(item));
      expect(entries[0].description).toBe(description);
      expect(entries.map(tagsOf)).toEqual([['Web'], ['Web'], []]);
    },
  );

  test('markup in a title is text wherever a piece of a long file ends', async () => {
    const titles = Array.from({ length: 400 }, (_, index) => `<dd> ${'x'.repeat(280)} ${index}`);
    const items = titles.map((title, index) => `<DT><A HREF="${A}/${index}">${title}</A>`);
    const { entries } = await importText(netscapeFile(items.join('\n')));
    expect(entries.map(({ title }) => title)).toEqual(titles);
  });

  test('a file may start with an XML declaration', async () => {
    const file = `<?xml version="1.0"?>\n${netscapeFile(`<DT><A HREF="${A}">A</A>`)}`;
    expect(linksAndTitles(await importText(file))).toEqual([[A, 'A']]);
  });

  test('Pocket’s only tag keeps its space', async () => {
    const { entries } = await importText(
      `<ul><li><a href="${A}" time_added="1500000000" tags="board games">A</a></li></ul>`,
    );
    expect(tagsOf(entries[0])).toEqual(['board games', '@private']);
  });
});

describe('lists of links', () => {
  test.each([
    ['bars', `${A} | Node.js | News\n${B} | B | b`, 'Node.js | News', 'B | b'],
    ['Markdown', `* [An [old] A](${A})\n1. [B](${B})`, 'An [old] A', 'B'],
    ['the title first', `Node.js - ${A}\nThe B: <${B}>`, 'Node.js', 'The B'],
    ['two links on a line', `${A} ${B}`, A, B],
  ])('with %s', async (_name, content, first, second) => {
    expect(linksAndTitles(await importText(content))).toEqual([
      [A, first],
      [B, second],
    ]);
  });
});

describe('tables', () => {
  test('a first row without a scheme is not taken for the header', async () => {
    expect(linksAndTitles(await importText(`example.org/a,An A\n${B},The B`))).toEqual([
      [A, 'An A'],
      [B, 'The B'],
    ]);
  });

  test('a spreadsheet’s true and false count in its language, and other words are reported', async () => {
    const { report, entries } = await importText(
      `url;public;favorite;unread\n${A};WAHR;FALSCH;faux\n${B};perhaps;VRAI;`,
    );
    expect(entries.map(tagsOf)).toEqual([[], ['favorite', '@private']]);
    expect(report.warnings).toEqual([expect.stringMatching(/^line 3 .*“perhaps” under “public”/)]);
  });

  test.each([true, false])('a status decides privacy when isPublic is %s', async (isPublic) => {
    const { entries } = await importText(`url,status\n${A},draft\n${B},public`, { isPublic });
    expect(entries.map(tagsOf)).toEqual([['@private'], []]);
  });

  test('rows that a stray quotation mark puts into any cell are reported', async () => {
    const { report } = await importText(`url,title,note\n${A},A,"Open\n${B},B,12"\n`);
    expect(report.warnings).toEqual([expect.stringMatching(/^line 2 .*stray quotation mark/)]);
  });

  test('a year alone is no Unix time', async () => {
    const { entries } = await importText(`url,Saved date\n${A},2024`);
    expect(entries[0].created).toBe('2024-01-01T00:00:00Z');
  });
});

test('a control character in one post of an XML file stops no import', async () => {
  const { report } = await importText(
    `<posts><post href="${A}" description="a\vb"/><post href="${B}" description="c&#11;d"/></posts>`,
  );
  expect(report).toMatchObject({ read: 2, created: 2 });
});

test('another program’s JSON with a list of entries keeps its links, and is private', async () => {
  const { entries } = await importText(
    JSON.stringify({ entries: [{ url: A, title: 'A', tags: ['x'] }] }),
  );
  expect([entries[0].uri, tagsOf(entries[0])]).toEqual([A, ['x', '@private']]);
});

test('a record that adds to a saved link is reported with its place', async () => {
  const { report } = await importText(`url,tags\n${A},x\n${A},y`);
  expect(report.warnings).toEqual([expect.stringMatching(/^line 3 .*added to its entry/)]);
});

test.each([
  [
    'windows-1250',
    'Wiadomości z kraju i ze świata, przepisy na ciasto drożdżowe, rozkład pociągów',
  ],
  [
    'windows-1250',
    'Zprávy z domova i ze světa, jízdní řády vlaků, předpověď počasí na příští týden',
  ],
  [
    'windows-1254',
    'Güncel haberler ve son dakika gelişmeleri, kolay yemek tarifleri, çorba yapımı, İstanbul için hava durumu ve yağış uyarıları',
  ],
  ['windows-1252', 'Crème brûlée à la française, Größe der Häuser, smørrebrød på dansk, ¿qué año?'],
])('Latin letters in %s are recognised: %s', async (encoding, title) => {
  const { entries } = await importText(iconv.encode(`${A} ${title}`, encoding));
  expect(entries[0].title).toBe(title);
});
