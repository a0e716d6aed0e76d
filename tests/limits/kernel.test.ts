import { failure, sql } from 'rubric-cms';
import { createTestSite } from 'rubric-cms/testing';
import { sanitizeHtml } from '../../core/text-filters/sanitize.ts';
import { multipart } from '../plugins/transfer/importing.ts';
import { withPlugin } from '../support/sites.ts';
import { expectLimit, letters, limitOf, numbered } from './table.ts';

let site;
let tries = 0;
beforeAll(async () => {
  const echo = (app) =>
    app.json({ last: app.param('last'), cookie: app.request.cookieVal('last') });
  const setup = (plugin) => {
    plugin.addRunMode({
      name: 'echo',
      paths: ['/echo'],
      access: 'anyone',
      session: false,
      methods: { GET: echo, POST: echo },
    });
    plugin.addJob('failing', { run: () => failure('Try [_1].', ++tries) });
  };
  site = await createTestSite(withPlugin(setup, { files: { 'l10n/eo.json': '{}' } }));
});
afterAll(() => site.close());

async function send(request) {
  const { status, json } = await site.guest().send('/echo?format=json', request);
  return [status, json()];
}

const headers = { 'content-type': 'application/x-www-form-urlencoded' };
const post = (body) => send({ method: 'POST', headers, body });
const WHOLE = [200, { last: '1' }];
const tooLarge = (cause) => [413, { error: expect.stringContaining(cause) }];

test('the address and the headers share a size', async () => {
  const limit = limitOf('Address and headers');
  const statusAt = async (length) => (await site.guest().get(`/echo?a=${letters(length)}`)).status;
  expect([await statusAt(limit - 200), await statusAt(limit)]).toEqual([200, 431]);
});

test('a cookie is found after as much junk as the headers can hold', async () => {
  const cookie = `${letters(limitOf('Address and headers') - 300)}; last=1`;
  expect(await send({ headers: { cookie } })).toEqual([200, { cookie: '1' }]);
});

test('a body is read to its last byte, or refused', async () => {
  const limit = limitOf('Body of a request');
  const body = (size) => '&last=1'.padStart(size, 'x');
  expect(await post(body(limit))).toEqual(WHOLE);
  expect(await post(body(limit + 1))).toEqual(tooLarge(limit.toLocaleString('en')));
});

describe('fields', () => {
  const limit = limitOf('Fields of a form or a query string');
  const fields = (count) => [...numbered(count - 1), 'last'].map((name) => [name, '1']);
  const encoded = (count) => String(new URLSearchParams(fields(count)));
  const inQuery = async (count) => {
    const { status, json } = await site.guest().get(`/echo?format=json&${encoded(count - 1)}`);
    return [status, json()];
  };

  test.each([
    ['a form', (count) => post(encoded(count))],
    ['a form with stray ampersands', (count) => post(`&${encoded(count).replaceAll('&', '&&')}&`)],
    ['a multipart form', async (count) => send(await multipart(Object.fromEntries(fields(count))))],
    ['a query string', inQuery],
  ])('of %s are all read, or refused', async (_kind, attempt) => {
    expect(await attempt(limit)).toEqual(WHOLE);
    expect(await attempt(limit + 1)).toEqual(tooLarge(`${limit.toLocaleString('en')} fields`));
  });
});

test('files are counted', async () => {
  const limit = limitOf('Files in a form');
  const upload = async (count) => {
    const files = numbered(count).map((name) => [name, new File(['x'], name)]);
    return send(await multipart({ ...Object.fromEntries(files), last: '1' }));
  };
  expect(await upload(limit)).toEqual(WHOLE);
  expect(await upload(limit + 1)).toEqual(tooLarge(`${limit} files`));
});

test('only the first of a browser’s languages count', async () => {
  const limit = limitOf('Languages that a browser asks for');
  const languageAt = async (place) => {
    const asked = [...numbered(place - 1, 'qaa-x-'), 'eo'].join();
    const { text } = await site.guest().get('/login', { headers: { 'accept-language': asked } });
    return /<html lang="(\w+)"/.exec(text)[1];
  };
  expect([await languageAt(limit), await languageAt(limit + 1)]).toEqual(['eo', 'en']);
});

test('the site’s name has a length', () => {
  const save = (length) => site.rubric.storedSettings.save({ basename: letters(length) });
  return expectLimit(
    'Name of the site',
    (length) => site.rubric.run(() => save(length)),
    'too long',
  );
});

test('a long value is cut in the activity log', async () => {
  const limit = limitOf('Value in a record of the activity log');
  await site.rubric.log('[_1] [_2]', letters(limit), letters(limit + 1));
  expect((await site.activity()).at(-1)).toBe(`${letters(limit)} ${letters(limit)}`);
});

test('markup that is too deep loses its tags, and keeps its text', () => {
  const limit = limitOf('Depth of HTML in a text');
  const nested = (depth) => `${'<b>'.repeat(depth)}deep${'</b>'.repeat(depth)}`;
  expect(sanitizeHtml(nested(limit))).toBe(nested(limit));
  expect(sanitizeHtml(nested(limit + 1))).toBe(nested(limit));
});

test('markup that is far too deep is shown as its source', () => {
  const limit = limitOf('Depth of HTML that is read at all');
  expect(sanitizeHtml(`${'<b>'.repeat(limit)}deep`)).toContain('<b>deep</b>');
  expect(sanitizeHtml(`${'<b>'.repeat(limit + 1)}deep`)).toBe(
    `<p>${'&lt;b&gt;'.repeat(limit + 1)}deep</p>`,
  );
  expect(sanitizeHtml('<p>a<br><img alt="b"/><x></x>'.repeat(limit + 1))).not.toContain('&lt;');
});

test('a job is given up, and kept', async () => {
  const limit = limitOf('Tries of a job, such as a mail or a ping');
  await site.rubric.jobs.enqueue('failing', {});
  for (let turn = 0; turn <= limit; turn++) {
    await site.finishJobs();
    await site.rubric.db.rows(sql`update jobs set due = 1 where due is not null`);
  }
  expect([tries, await site.rubric.jobs.list(2)]).toMatchObject([limit, [{ due: null }]]);
});
