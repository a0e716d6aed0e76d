// Many connections at once, by autocannon.

import autocannon from 'autocannon';
import { bookmarkFields, mixedPath, PAGES } from './requests.ts';

const WRITE_EVERY = 20;

/** Gives the time of every answer, since autocannon's own percentiles are whole milliseconds. */
export async function sendTraffic(port, { path = '/', seconds, ...options }) {
  const url = `http://127.0.0.1:${port}${path}`;
  const running = autocannon({ url, duration: seconds, sampleInt: 100, ...options });
  const times = [];
  const statuses = {};
  running.on('response', (_client, status, _bytes, milliseconds) => {
    times.push(milliseconds);
    statuses[status] = (statuses[status] ?? 0) + 1;
  });
  const { errors, start, finish } = await running;
  const { 200: pages = 0, 302: redirects = 0 } = statuses;
  return {
    times,
    redirects,
    failures: errors + times.length - pages - redirects,
    perSecond: times.length / ((finish - start) / 1000),
  };
}

/** Requests for all the main pages, as a guest. */
export function guestRequests(site) {
  let turn = 0;
  const nextPath = () => mixedPath(Object.keys(PAGES), turn++, site);
  return [{ setupRequest: (request) => ({ ...request, method: 'GET', path: nextPath() }) }];
}

/** The same, logged in, and every twentieth request saves a new bookmark. */
export async function userRequests(site) {
  const magic_token = await site.client.magicToken();
  const cookie = [...site.client.cookies].map((pair) => pair.join('=')).join('; ');
  const [{ setupRequest: read }] = guestRequests(site);
  let turn = 0;
  const write = (request) => ({
    ...request,
    method: 'POST',
    path: '/post',
    headers: { cookie, 'content-type': 'application/x-www-form-urlencoded' },
    body: new URLSearchParams({ ...bookmarkFields(turn), magic_token }).toString(),
  });
  const setupRequest = (request) =>
    ++turn % WRITE_EVERY === 0 ? write(request) : read({ ...request, headers: { cookie } });
  return [{ setupRequest }];
}

/** How many bookmarks were saved with `bookmarkFields`. */
export async function countSaved({ client }) {
  return (await client.get('/tag/saved?format=json')).json().count;
}
