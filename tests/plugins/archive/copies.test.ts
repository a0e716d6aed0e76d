// Every link that is saved here leads to a mock.

import { gzipSync } from 'node:zlib';
import iconv from 'iconv-lite';
import { sql } from 'rubric-cms';
import { Entries } from 'rubric-cms/plugins/rubric';
import { createTestSite } from 'rubric-cms/testing';
import { PageParser } from '../../../plugins/archive/copies/page-parser.ts';
import { answer, endless, redirect, stall, startMock } from '../../core/outbound/mock-server.ts';
import { textOf } from '../../support/markup.ts';
import { addEntry, sitesForEachTest, titlesAt } from '../../support/sites.ts';
import { clockForEachTest } from '../rubric/clock.ts';

const ON = { http_allowed_hosts: ['127.0.0.1'], archive_save_copies: true, archive_host_pause: 0 };
const createSite = sitesForEachTest();
const passDays = clockForEachTest();

const article = (text) => `<html><body><nav><a href="/">Menu</a></nav><article>
  <p>${'A long enough paragraph, with commas, to count as the article. '.repeat(10)}</p><p>${text}</p></article></body></html>`;

let site;
let mock;
let ann;
beforeAll(async () => {
  mock = await startMock();
  site = await createTestSite({ config: { ...ON, http_timeout: 1, http_max_size: 50_000 } });
  ann = await site.as('ann');
});
afterAll(async () => {
  mock.close();
  await site.close();
});

async function save(path, handler) {
  mock.routes[path] = handler;
  const entry = await addEntry(site, 'ann', { title: path, uri: mock.url + path });
  await site.finishJobs();
  return entry;
}

const copyOf = async ({ id }) =>
  /<div class="prose" dir="auto">(.*)<\/div>/s.exec((await ann.get(`/saved_copy/${id}`)).text)?.[1];
const readerText = async ({ id }) => textOf((await ann.get(`/saved_copy/${id}`)).text);
const requestsFor = (path) => mock.requests.filter(({ url }) => url === path).length;
const runTasks = async (on) => {
  await on.rubric.run(() => on.rubric.tasks.run(['archive_copies', 'archive_checks']));
  await on.finishJobs();
};

test('a copy is the article alone, in its real encoding, with nothing that runs or loads', async () => {
  const html =
    article(`Größe <a href="../next" onclick="x()">next</a> <a href="javascript:x()">run</a>
    <img src="${mock.url}/pixel.gif" alt="A chart"> <script>x()</script> <iframe src="${mock.url}/frame"></iframe>
    <span style="background: url(${mock.url}/b.png)">styled</span> <video poster="${mock.url}/p.png"></video> &lt;b&gt;`);
  const entry = await save(
    '/a/b/page',
    answer(iconv.encode(html, 'latin1'), { type: 'text/html; charset=iso-8859-1' }),
  );
  const copy = await copyOf(entry);
  expect(copy).toContain(`Größe <a href="${mock.url}/a/next" rel="noreferrer">next</a>`);
  expect(copy).toMatch(/\[A chart\].*&lt;b&gt;/s);
  expect(copy).not.toMatch(/Menu|script|onclick|<img|<iframe|<video|style=|\.png|\.gif/);
  const { headers } = await ann.get(`/saved_copy/${entry.id}`);
  expect(headers['content-security-policy']).toMatch(/^default-src 'self'; (?!.*https:)/);
});

test('a copy is searched and shown for its owner alone', async () => {
  const strangers = [site.guest(), await site.as('ben'), await site.admin()];
  const entry = await save('/public', answer(article('Zyg<b>ó</b>morphic flowers of 東京')));
  expect(await titlesAt(ann, '/entries?q=ZYGOMORPHIC+%E6%9D%B1%E4%BA%AC+public')).toEqual([
    '/public',
  ]);
  expect(await titlesAt(ann, '/entries?q=public+-zygomorphic')).toEqual([]);
  expect((await ann.get('/entries?q=zygomorphic')).text).toContain(
    '<mark>Zygómorphic</mark> flowers',
  );

  for (const client of strangers) {
    expect(await titlesAt(client, '/entries?q=zygomorphic')).toEqual([]);
    expect(await titlesAt(client, '/entries?q=public+-zygomorphic')).toEqual(['/public']);
    for (const path of [
      '/entries?q=public+or+flowers',
      `/entry/${entry.id}`,
      `/saved_copy/${entry.id}`,
    ]) {
      expect((await client.get(path)).text).not.toMatch(/Zyg|saved_copy/);
    }
  }
  expect((await strangers[1].post(`/saved_copy/${entry.id}`)).status).toBe(404);
});

test('a later failure never replaces a good copy, and a later success does', async () => {
  const entry = await save('/changing', answer(article('First')));
  const renewWith = async (handler) => {
    mock.routes['/changing'] = handler;
    await ann.post(`/saved_copy/${entry.id}`);
    await site.finishJobs();
    return readerText(entry);
  };
  expect(await renewWith(answer(article('Error'), { status: 500 }))).toMatch(
    /failed.*status 500.*First/,
  );
  expect(await renewWith(answer('<html><body></body></html>'))).toMatch(/no readable text.*First/);
  expect(await renewWith(answer(article('Second')))).not.toMatch(/failed|First/);
  expect(await titlesAt(ann, '/entries?q=second+-first')).toEqual(['/changing']);
});

test.each([
  ['/loop', redirect('/loop'), 'too many redirects'],
  ['/stall', stall, 'no answer within 1 s'],
  ['/paper.pdf', answer('%PDF-1.7', { type: 'application/pdf' }), 'does not lead to a web page'],
  ['/endless', endless('<p>The opening</p>'), 'The opening more'],
  ['/bare', answer('<!doctype html><title>T</title><p>No body tag'), 'No body tag'],
  [
    '/packed',
    answer(gzipSync(`<p>Unpacked${' '.repeat(9_000_000)}`), { 'content-encoding': 'gzip' }),
    'Unpacked',
  ],
])('%s ends in a copy or in a reason', async (path, handler, expected) => {
  expect(await readerText(await save(path, handler))).toContain(expected);
});

test('a copy survives the trash, and goes with its entry', async () => {
  const entry = await save('/trashed', answer(article('Ephemeral')));
  const entries = site.rubric.instanceOf(Entries);
  await entries.trash([entry]);
  expect([await copyOf(entry), await titlesAt(ann, '/entries?q=ephemeral')]).toEqual([
    undefined,
    [],
  ]);
  await entries.restore([entry]);
  await site.finishJobs();
  expect([await copyOf(entry), requestsFor('/trashed')]).toEqual([
    expect.stringContaining('Ephemeral'),
    1,
  ]);
  await entries.remove([entry]);
  expect(
    await site.rubric.db.rows(sql`select * from archive_texts where entry_id = ${entry.id}`),
  ).toEqual([]);
});

test('a failure is tried again later, but a file that is no page is not', async () => {
  const other = await createSite({ config: ON });
  mock.routes['/file'] = answer('', { type: 'image/png' });
  for (const path of ['/flaky', '/file']) await addEntry(other, 'ann', { uri: mock.url + path });
  await runTasks(other);
  await runTasks(other);
  expect([requestsFor('/flaky'), requestsFor('/file')]).toEqual([1, 1]);
  mock.routes['/flaky'] = answer(article('Recovered'));
  passDays(1);
  await runTasks(other);
  expect([requestsFor('/flaky'), requestsFor('/file')]).toEqual([2, 1]);
  expect(await titlesAt(await other.as('ann'), '/entries?q=recovered')).toHaveLength(1);
});

test('both jobs are off at first and cost a save nothing, and older links are copied once on', async () => {
  const other = await createSite({ config: { http_allowed_hosts: ['127.0.0.1'] } });
  mock.routes['/older'] = answer(article('Older'));
  const statements = [];
  const stop = other.rubric.db.onQuery((statement) => statements.push(statement));
  await addEntry(other, 'ann', { uri: `${mock.url}/older` });
  stop();
  await runTasks(other);
  expect([
    statements.filter((each) => /(from|join|into) "?archive_|into .?jobs/.test(each)),
    requestsFor('/older'),
  ]).toEqual([[], 0]);

  other.configure(ON);
  await other.restart();
  await runTasks(other);
  expect(await titlesAt(await other.as('ann'), '/entries?q=paragraph')).toHaveLength(1);
});

test('a page that takes too long to parse stalls nothing, and is given up on', async () => {
  const parser = new PageParser(1);
  const reading = parser.read({
    url: mock.url,
    html: article('<div><p>Deep, deeper.</p>'.repeat(3000)),
  });
  await new Promise((resolve) => setTimeout(resolve, 100));
  expect(await Promise.race([reading, site.guest().get('/')])).toMatchObject({ status: 200 });
  expect((await reading).message).toBe('The page is too complex to read.');
});

test('a page that needs too much memory to parse is given up on, and the next is read', async () => {
  const parser = new PageParser(110);
  const huge = await parser.read({ url: mock.url, html: article('<br>'.repeat(3_000_000)) });
  const next = await parser.read({ url: mock.url, html: '<p>Hello there</p>' });
  parser.stop();
  expect(huge.message).toBe('The page needs too much memory to read.');
  expect(next.text).toBe('Hello there');
}, 120_000);
