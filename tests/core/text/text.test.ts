import { foldAccents, foldCase, toCsv, xml } from 'rubric-cms';
import { parseXml } from '../../support/markup.ts';
import { sitesForEachTest, withPlugin } from '../../support/sites.ts';

const createSite = sitesForEachTest();

test.each([
  ['ÜBUNG', 'u\u0308bung'],
  ['Ёлка', 'ёлка'],
  ['STRAẞE', 'strasse'],
  ['ΟΔΟΣ', 'οδοσ'],
  ['İstanbul', 'istanbul'],
  ['ｶﾞ', 'ガ'],
])('%s and %s differ only in case or form', (one, other) => {
  expect(foldCase(one)).toBe(foldCase(other));
});

test('folding accents leaves the marks that make other letters', () => {
  expect(foldAccents('Crème ガ 한')).toBe('creme ガ 한');
});

test('no CSV cell can run as a formula', () => {
  expect(toCsv([['=1+1', '+a', '-b', '@c', '\t=d', 'a"b', 5, null]])).toBe(
    `"'=1+1","'+a","'-b","'@c","'\t=d","a""b",5,\r\n`,
  );
});

test('any text survives as XML content and as an attribute', () => {
  const text = '<a b="c">&\'\n\t😀';
  expect(parseXml(xml('x', { y: text, z: null }, `${text}\0`).toDocument())).toEqual([
    { name: 'x', attributes: { y: text }, text },
  ]);
});

describe('text filters', () => {
  test('plain text is escaped, with well-formed paragraphs and line breaks', async () => {
    const { textFilters } = (await createSite()).rubric;
    expect(textFilters.apply('a\r\nb\n\n\n<pre>c\n\n', ['text'])).toBe(
      '<p>a<br />\nb</p>\n\n<p>&lt;pre&gt;c</p>',
    );
  });

  test('run in order, skip what is unknown or throws, and are sanitized', async () => {
    const site = await createSite(
      withPlugin((plugin) => {
        plugin.addTextFilter('bold', {
          label: 'Bold',
          onFormat: (text, { suffix }) => `<b onclick="x()">${text}${suffix}</b>`,
        });
        plugin.addTextFilter('unsafe', {
          label: 'Unsafe',
          onFormat: (text) => `${text}<script>x()</script>`,
        });
        plugin.addTextFilter('broken', { label: 'Broken', onFormat: (text) => text.missing() });
      }),
    );
    const { textFilters } = site.rubric;
    expect(textFilters.apply('a', ['nothing', 'bold', 'broken', 'unsafe'], { suffix: '!' })).toBe(
      '<b>a!</b>',
    );
    expect(textFilters.apply('<i>', ['broken'])).toBe('<p>&lt;i&gt;</p>');
    expect((await site.activity()).join()).toContain('The plugin “probe” failed in broken');
  });
});
