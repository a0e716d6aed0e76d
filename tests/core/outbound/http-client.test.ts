// Every address here, refused or not, is that of a mock which the test itself has started.

import { brotliCompressSync, gzipSync } from 'node:zlib';
import { kernelSettings } from '../../../core/config/kernel-settings.ts';
import { z } from '../../../core/index.ts';
import { HttpClient } from '../../../core/outbound/http-client.ts';
import { answer, endless, hangUp, mocksForEachTest, redirect, stall } from './mock-server.ts';

const startMock = mocksForEachTest();
const clients = [];
afterEach(() => Promise.all(clients.splice(0).map((each) => each.close())));

function client(settings = {}) {
  const config = z.object(kernelSettings).parse({ http_allowed_hosts: ['127.0.0.1'], ...settings });
  clients.push(new HttpClient(config, 'Rubric/test'));
  return clients.at(-1);
}

const refusalOf = ({ status, message }) => [status, message];

describe('the guard', () => {
  test('refuses a private address, whether literal, named or oddly spelled', async () => {
    const mock = await startMock({ '/': answer('secret') });
    for (const host of ['127.0.0.1', 'localhost', '2130706433', '[::ffff:127.0.0.1]']) {
      const result = await client({ http_allowed_hosts: [] }).fetch(`http://${host}:${mock.port}/`);
      expect(refusalOf(result)).toEqual([403, expect.stringContaining('is not a public address')]);
    }
    expect(mock.requests).toEqual([]);
  });

  test('checks each redirect', async () => {
    const inner = await startMock({ '/': answer('secret') });
    const outer = await startMock({ '/': redirect(inner.url) }, 'localhost');
    const result = await client({ http_allowed_hosts: ['localhost'] }).fetch(outer.url);
    expect(refusalOf(result)).toEqual([403, '127.0.0.1 is not a public address.']);
    expect([outer.requests.length, inner.requests.length]).toEqual([1, 0]);
  });

  test('takes only http and https, at the start and after a redirect', async () => {
    const mock = await startMock({ '/': redirect('data:text/plain,hello') });
    for (const address of ['data:text/plain,hello', 'not an address', mock.url]) {
      const { message } = await client().fetch(address);
      expect(message).toBe('Only http and https addresses can be fetched.');
    }
  });

  test('sends nothing when outbound_http is off', async () => {
    const mock = await startMock();
    const result = await client({ outbound_http: false }).fetch(mock.url);
    expect(refusalOf(result)).toEqual([403, 'Outbound HTTP is turned off.']);
    expect(mock.requests).toEqual([]);
  });
});

describe('an exchange', () => {
  test('gives an answer of any status as a response', async () => {
    const mock = await startMock({ '/': answer('gone', { status: 410, etag: 'x' }) });
    const { status, headers, body } = await client().fetch(mock.url);
    expect([status, headers.etag, String(body)]).toEqual([410, 'x', 'gone']);
    expect(mock.requests[0].headers['user-agent']).toBe('Rubric/test');
  });

  test('fails with the cause when the other side hangs up', async () => {
    const mock = await startMock({ '/': hangUp });
    const result = await client().fetch(mock.url);
    expect(refusalOf(result)).toEqual([502, expect.stringContaining('The request failed: ')]);
  });

  test('sends the credentials in an address to that origin alone', async () => {
    const other = await startMock({ '/': answer('') });
    const mock = await startMock({ '/': redirect(other.url) });
    await client().fetch(`http://ann:p%40ss@127.0.0.1:${mock.port}/`);
    expect(mock.requests[0].headers.authorization).toBe(`Basic ${btoa('ann:p@ss')}`);
    expect(other.requests[0].headers.authorization).toBeUndefined();
  });
});

describe('redirects', () => {
  test('are followed and reported, also to a path in raw UTF-8', async () => {
    const mock = await startMock({
      '/': redirect('/next', 301),
      '/next': redirect(Buffer.from('/größe').toString('latin1'), 307),
      '/gr%C3%B6%C3%9Fe': answer('here'),
    });
    const { status, url, redirects } = await client().fetch(mock.url);
    expect([status, url, redirects]).toEqual([200, `${mock.url}/gr%C3%B6%C3%9Fe`, [301, 307]]);
  });

  test('end in a failure when they loop', async () => {
    const mock = await startMock({ '/': redirect('/b'), '/b': redirect('/') });
    expect((await client().fetch(mock.url)).message).toBe('There were too many redirects.');
    expect(mock.requests).toHaveLength(6);
  });

  test.each([
    [302, 'GET', ''],
    [308, 'POST', 'ping'],
  ])('of status %i turn a POST into a %s, without its cookie', async (status, method, body) => {
    const other = await startMock({ '/': answer('') });
    const mock = await startMock({ '/': redirect(other.url, status) });
    await client().fetch(mock.url, { method: 'POST', body: 'ping', headers: { Cookie: 'a=1' } });
    expect(other.requests).toMatchObject([{ method, body }]);
    expect(other.requests[0].headers.cookie).toBeUndefined();
  });
});

describe('limits', () => {
  const TOO_LARGE = [502, 'The answer is larger than 1,000 bytes.'];

  test('a body may be exactly as large as the limit, and no larger', async () => {
    const mock = await startMock({ '/': answer('x'.repeat(1000)), '/1': answer('x'.repeat(1001)) });
    const http = client({ http_max_size: 1000 });
    expect((await http.fetch(mock.url)).body).toHaveLength(1000);
    expect(refusalOf(await http.fetch(`${mock.url}/1`))).toEqual(TOO_LARGE);
  });

  test('an endless body fails, or is cut short on request', async () => {
    const mock = await startMock({ '/': endless('start') });
    expect(refusalOf(await client().fetch(mock.url, { maxSize: 1000 }))).toEqual(TOO_LARGE);
    const { body } = await client().fetch(mock.url, { maxSize: 5, truncate: true });
    expect(String(body)).toBe('start');
  });

  test.each([
    ['gzip', gzipSync],
    ['br', brotliCompressSync],
  ])('a body in %s counts at its full size', async (encoding, compress) => {
    const packed = (text) => answer(compress(text), { 'content-encoding': encoding });
    const mock = await startMock({ '/': packed('small'), '/big': packed('0'.repeat(500_000)) });
    const http = client({ http_max_size: 1000 });
    expect(String((await http.fetch(mock.url)).body)).toBe('small');
    expect(refusalOf(await http.fetch(`${mock.url}/big`))).toEqual(TOO_LARGE);
  });

  test.each([
    ['before', stall],
    ['after', (response) => response.write('half')],
  ])('a stall %s the headers runs out of time', async (_when, handler) => {
    const mock = await startMock({ '/': handler });
    const result = await client({ http_timeout: 0.2 }).fetch(mock.url);
    expect(refusalOf(result)).toEqual([504, 'There was no answer within 0.2 s.']);
  });
});

describe('a proxy', () => {
  /** It passes nothing on: it answers for `target` itself, within a tunnel or without. */
  async function startProxy(target) {
    const proxied = answer('from the proxy');
    const proxy = await startMock({ '/': proxied, [`${target.url}/`]: proxied });
    proxy.server.on('connect', ({ method, url, headers }, socket) => {
      proxy.requests.push({ method, url, headers });
      socket.write('HTTP/1.1 200 OK\r\n\r\n');
      proxy.server.emit('connection', socket);
    });
    return proxy;
  }

  test('carries requests, with its credentials', async () => {
    const target = await startMock();
    const proxy = await startProxy(target);
    const http = client({ http_proxy: `http://ann:secret@127.0.0.1:${proxy.port}` });
    expect(String((await http.fetch(target.url)).body)).toBe('from the proxy');
    expect(proxy.requests[0].headers['proxy-authorization']).toBe(`Basic ${btoa('ann:secret')}`);
    expect(target.requests).toEqual([]);
  });

  test('is left out for the hosts in http_no_proxy', async () => {
    const target = await startMock({ '/': answer('direct') });
    const proxy = await startProxy(target);
    const http = client({ http_proxy: proxy.url, http_no_proxy: ['127.0.0.0/8'] });
    expect(String((await http.fetch(target.url)).body)).toBe('direct');
    expect(proxy.requests).toEqual([]);
  });

  test('is no way around the guard', async () => {
    const target = await startMock();
    const proxy = await startProxy(target);
    const http = client({ http_proxy: proxy.url, http_allowed_hosts: [] });
    expect((await http.fetch(`http://localhost:${target.port}/`)).status).toBe(403);
    expect([...proxy.requests, ...target.requests]).toEqual([]);
  });
});
