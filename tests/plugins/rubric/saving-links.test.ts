import { gzipSync } from 'node:zlib';
import iconv from 'iconv-lite';
import { createTestSite } from 'rubric-cms/testing';
import { answer, endless, redirect, stall, startMock } from '../../core/outbound/mock-server.ts';
import { alertOf, fieldOf, linksOf, textOf } from '../../support/markup.ts';
import { addEntry, listing } from '../../support/sites.ts';

let site;
let mock;
let ann;
beforeAll(async () => {
  mock = await startMock();
  site = await createTestSite({ config: { http_allowed_hosts: ['127.0.0.1'], http_timeout: 1.5 } });
  ann = await site.as('ann');
});
afterAll(async () => {
  mock.close();
  await site.close();
});

async function detailsOf(handler) {
  mock.routes['/page'] = handler;
  return (await ann.post('/post/details', { uri: `${mock.url}/page` })).json();
}

const head = (text, more = '') =>
  `${more}<title>${text}</title><meta name="description" content="${text}">`;

describe('a page’s title and description', () => {
  const RUSSIAN = 'Это обычная страница на русском языке, которая не называет свою кодировку';
  const JAPANESE = 'これは文字コードを名乗らない日本語のページです。東京の天気について';
  const LATE_META = `<!--${' '.repeat(3000)}--><meta http-equiv="Content-Type" content="text/html; charset=gb2312">`;

  test.each([
    ['only the page names it', 'Größe', 'utf-8', '', '<meta charset="utf-8">'],
    ['only the header names it', 'café', 'latin1', 'ISO-8859-1', ''],
    ['Latin-1 means windows-1252', '“€5”', 'windows-1252', 'iso-8859-1', ''],
    [
      'the header and the page differ',
      'Ёлка',
      'koi8-r',
      '"KOI8-R"',
      '<meta charset="windows-1251">',
    ],
    ['the header wrongly says Latin-1', 'Größe', 'utf-8', 'iso-8859-1', ''],
    [
      'the header wrongly says UTF-8',
      'Ёлка',
      'windows-1251',
      'utf-8',
      '<meta charset="windows-1251">',
    ],
    ['the page names it late', '北京天气', 'gbk', '', LATE_META],
    ['a byte-order mark names it', '東京', 'utf-16le', '', '\ufeff'],
    ['its name is unknown', 'café', 'latin1', 'klingon', ''],
    ['nothing names it', 'Größe', 'utf-8', '', ''],
    ['nothing names it', 'café', 'latin1', '', ''],
    ['nothing names it', RUSSIAN, 'windows-1251', '', ''],
    ['nothing names it', JAPANESE, 'shift_jis', '', ''],
  ])('are read in the real encoding when %s: %s', async (_case, text, encoding, charset, start) => {
    const type = `text/html${charset && `; charset=${charset}`}`;
    const details = await detailsOf(answer(iconv.encode(head(text, start), encoding), { type }));
    expect(details).toEqual({ title: text, description: text });
  });

  test('are plain text on one line, with Open Graph as the fallback', async () => {
    const html = `<svg><title>Icon</title></svg><script>"<title>No</title>"</script>
      <title>\n A &amp; <b>B</b>\n\tC </title><title>Second</title><meta property="og:description" content="D &quot;E&quot;">`;
    expect(await detailsOf(answer(html))).toEqual({
      title: 'A & <b>B</b> C',
      description: 'D "E"',
    });
    expect((await detailsOf(answer('<meta property="og:title" content="OG">'))).title).toBe('OG');
  });

  test.each([
    ['endless', endless(head('Größe'))],
    [
      'compressed',
      answer(gzipSync(head('Größe') + '<div>'.repeat(2_000_000)), { 'content-encoding': 'gzip' }),
    ],
    ['cut in the middle of a character', answer(`${head('Größe')}${'東'.repeat(400_000)}`)],
  ])('come from the start of a page that is %s', async (_kind, handler) => {
    expect((await detailsOf(handler)).title).toBe('Größe');
  });

  test.each([
    ['a redirect loop', redirect('/page'), 'There were too many redirects.'],
    ['an error page', answer(head('Oops'), { status: 404 }), 'The site answered with status 404.'],
    [
      'a PDF',
      answer(head('%PDF'), { type: 'application/pdf' }),
      'The link does not lead to a web page.',
    ],
  ])('are not taken from %s', async (_kind, handler, reason) => {
    expect(await detailsOf(handler)).toEqual({ problem: `The page could not be read. ${reason}` });
  });

  test('are never waited for by the form or by saving', async () => {
    const uri = `${mock.url}/page`;
    mock.requests.length = 0;
    const details = detailsOf(stall);
    const saving = ann
      .get(`/post?uri=${uri}`)
      .then(() => ann.post('/post', { uri, title: 'Slow' }));
    expect(await Promise.race([details, saving])).toMatchObject({ status: 302 });
    expect((await details).problem).toContain('no answer within 1.5 s');
    expect(mock.requests).toHaveLength(1);
  });

  test('fill the empty fields without JavaScript, and that saves nothing', async () => {
    mock.routes['/plain'] = answer(head('Fetched'));
    const uri = `${mock.url}/plain`;
    const form = await ann.post('/post', {
      uri,
      description: 'Mine',
      tags: 'a',
      private: 1,
      fill: 1,
    });
    expect(['title', 'description', 'tags'].map((name) => fieldOf(form, name))).toEqual([
      'Fetched',
      'Mine',
      'a',
    ]);
    expect(form.text).toMatch(/name="private"[^>]* checked/);
    expect((await listing(ann, `/entries?uri=${uri}`)).count).toBe(0);

    const refused = await ann.post('/post', { uri: `${mock.url}/missing`, tags: 'kept', fill: 1 });
    expect([alertOf(refused), fieldOf(refused, 'tags')]).toEqual([
      expect.stringContaining('404'),
      'kept',
    ]);
  });
});

// These links are only compared, and never fetched.
describe('the form’s advice', () => {
  const adviceOn = async (uri, more = {}) =>
    (await ann.get(`/post/advice?${new URLSearchParams({ uri, ...more })}`)).json();
  let saved;
  beforeAll(async () => {
    saved = await addEntry(site, 'ann', {
      title: 'X',
      uri: 'https://near.test/x?id=1&utm_source=mail',
      tags: 'mine',
    });
    await addEntry(site, 'ben', { uri: 'https://near.test/bens', tags: '"his own"' });
  });

  test.each([
    ['http://near.test/x?id=1', true],
    ['https://WWW.near.test/x/?id=1', true],
    ['near.test/x?fbclid=abc&id=1', true],
    ['https://near.test/X?id=1', false],
    ['https://near.test/x?id=2', false],
    ['https://near.test/x?id=1#part', false],
    ['https://near.test/', false],
    ['https://near.test/bens/', false],
  ])('%s is a near duplicate: %s', async (uri, isNear) => {
    expect((await adviceOn(uri)).duplicate?.url).toBe(isNear ? `/edit/${saved.id}` : undefined);
  });

  test('an entry is no duplicate of itself', async () => {
    expect((await adviceOn(saved.uri)).duplicate.message).toBe(
      'You already have this link, as “X”.',
    );
    expect((await adviceOn(saved.uri, { entryid: saved.id })).duplicate).toBeUndefined();
  });

  test('a trailing slash makes a link of its own, with a warning that offers the other', async () => {
    const other = await addEntry(site, 'ann', { title: 'Y', uri: 'https://slash.test/y' });
    const warning = 'You already have a very similar link, as “Y”: https://slash.test/y';
    const form = await ann.get('/post?uri=https://slash.test/y/');
    expect([textOf(form.text), linksOf(form)]).toEqual([
      expect.stringContaining(warning),
      expect.arrayContaining([`/edit/${other.id}`]),
    ]);
    await ann.post('/post', { uri: 'https://slash.test/y/', title: 'Y again' });
    expect(textOf((await ann.get('/')).text)).toContain(warning);
    expect((await listing(ann, '/entries/site/slash.test')).count).toBe(2);
  });

  test('suggests the link’s tags, then the user’s for its site, then their usual ones', async () => {
    for (const title of ['One', 'Two']) await addEntry(site, 'ann', { title, tags: 'usual' });
    expect((await adviceOn('https://near.test/bens')).tags).toEqual(['"his own"', 'mine', 'usual']);
  });
});
