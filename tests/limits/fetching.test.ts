// Every link here leads to a mock.

import { DAY } from 'rubric-cms';
import { createTestSite } from 'rubric-cms/testing';
import { answer, redirect, startMock } from '../core/outbound/mock-server.ts';
import { clockForEachTest } from '../plugins/rubric/clock.ts';
import { addEntry, titlesAt } from '../support/sites.ts';
import { figuresOf, letters, limitOf } from './table.ts';

const passDays = clockForEachTest();

let site;
let mock;
beforeAll(async () => {
  mock = await startMock();
  const config = { http_allowed_hosts: ['127.0.0.1'], archive_save_copies: true };
  site = await createTestSite({ config });
});
afterAll(async () => {
  mock.close();
  await site.close();
});

const TITLE = '<title>Found</title>';

async function detailsOf(client, html) {
  mock.routes['/page'] = answer(html);
  return (await client.post('/post/details', { uri: `${mock.url}/page` })).json();
}

test('redirects are counted', async () => {
  const limit = limitOf('Redirects');
  mock.routes['/0'] = answer('Here');
  for (let hop = 1; hop <= limit + 1; hop++) mock.routes[`/${hop}`] = redirect(`/${hop - 1}`);
  const fetch = (hops) => site.rubric.http.fetch(`${mock.url}/${hops}`);
  expect((await fetch(limit)).status).toBe(200);
  expect((await fetch(limit + 1)).message).toBe('There were too many redirects.');
});

test('a title is sought only near the start of a page', async () => {
  const [bytes, elements] = figuresOf('Part of a page read for its title');
  const ann = await site.as('ann');
  const titleAfter = async (filler) => (await detailsOf(ann, filler + TITLE)).title;
  expect(await titleAfter(' '.repeat(bytes - TITLE.length))).toBe('Found');
  expect(await titleAfter(' '.repeat(bytes))).toBe('');
  const element = `<meta name="${letters(100)}">`;
  expect(await titleAfter(element.repeat(elements - 1))).toBe('Found');
  expect(await titleAfter(element.repeat(elements + 200))).toBe('');
});

test('one user has only so many pages read', async () => {
  const [limit, seconds] = figuresOf("Pages read to fill in a user's form");
  const ben = await site.as('ben');
  passDays(0);
  for (let turn = 0; turn < limit; turn++)
    expect((await detailsOf(ben, TITLE)).title).toBe('Found');
  expect((await detailsOf(ben, TITLE)).problem).toContain(`Try again in ${seconds / 60} minute`);
  expect((await detailsOf(await site.as('cy'), TITLE)).title).toBe('Found');
  passDays((seconds + 1) / DAY);
  expect((await detailsOf(ben, TITLE)).title).toBe('Found');
});

test('a saved copy is kept whole, and its start is searched', async () => {
  const limit = limitOf('Searched part of a saved copy');
  const text = `${' inside'.padStart(limit, 'x')} outside`;
  mock.routes['/long'] = answer(`<article><p>${text}</p></article>`);
  const { id } = await addEntry(site, 'dan', { title: 'Long', uri: `${mock.url}/long` });
  await site.finishJobs();
  const dan = await site.as('dan');
  expect(await titlesAt(dan, '/entries?q=inside')).toEqual(['Long']);
  expect(await titlesAt(dan, '/entries?q=outside')).toEqual([]);
  expect((await dan.get(`/saved_copy/${id}`)).text.includes(text)).toBe(true);
});
