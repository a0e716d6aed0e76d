import { canonicalUri, hostOf } from 'rubric-cms/plugins/rubric';
import { createTestSite } from 'rubric-cms/testing';
import { addEntry, titlesAt } from '../support/sites.ts';
import { asAddress, check, expectHandled, longRuns, mutationsOf } from './mutations.ts';

let site;
let ann;
beforeAll(async () => {
  site = await createTestSite();
  ann = await site.as('ann', { role: 'admin' });
  const entry = { uri: 'https://perl.test/a', body: 'Camels, (two) "humps"', created: 1e9 };
  await addEntry(site, 'ann', { ...entry, title: 'Perl', tags: 'lang/perl web rating:5' });
});
afterAll(() => site.close());

const expectAnswer = async (path) => expectHandled(site, await ann.get(`/${asAddress(path)}`));

const PATHS = [
  'entries/user/ann/tags/web+rating:5/has_body/1/first_only/0?page=1&per_page=10',
  'entries/created_after/2001-02-03T04:05/modified_on/2001-09/like/camel?format=atom',
  'entries/exact_tags/%22a%20b%22+c/nested_tags/lang/site/perl.test/is/unread?format=json',
  'entries?uri=https://perl.test/a&desc_like=p&body_like=hump&text=two&order_by=modified',
  'entries/urimd5/0123456789abcdef0123456789abcdef?long_form=1&format=rss',
  '~ann/web+lang%2Fperl/created_before/2030?page=2',
  'user/ann/web',
  'tag/web+rating:5',
  'entry/1?format=json',
  'link?uri=https://perl.test:443/a',
  'calendar/2001/09?user=ann',
  'tag_cloud?user=ann',
  'tags?format=json&containing=we&page=1',
  'admin/log?from=2001-02-03&to=2030-12-31&before=100',
];

test('the paths that are damaged below are valid as they stand', async () => {
  for (const path of PATHS) expect([path, (await ann.get(`/${path}`)).status]).toEqual([path, 200]);
});

test('a damaged path query is answered', () =>
  check(mutationsOf(PATHS, { pieces: ['/tags/', '/..', '%2F', '%22', '/q/'] }), 250, expectAnswer));

test('a damaged search is answered', () => {
  const searches = mutationsOf(
    [
      'camel "two) " -(#lang or site:perl.test/a) user:ann is:unread',
      '(tag:rating:5 or !untagged) after:2001-02-03 before:2030 “humps” -title:x',
    ],
    { pieces: [' or ', '-(', 'site:', 'is:', '“'], longestRun: 900 },
  );
  return check(searches, 120, (text) =>
    expectAnswer(`entries?q=${text.replace(/[&+]/g, encodeURIComponent)}`),
  );
});

test('a long run is sought in a long run, and only where it is whole', async () => {
  const run = (length) => 'ab'.repeat(length / 2);
  await addEntry(site, 'ben', { title: 'Long', body: run(1_000_000) });
  await addEntry(site, 'ben', { title: 'Short', body: `${run(998)} ${run(998)}` });
  for (const name of ['q', 'like', 'body_like', 'text']) {
    expect(await titlesAt(ann, `/entries?${name}=${run(1000)}`)).toEqual(['Long']);
    expect(await titlesAt(ann, `/entries?${name}=${run(998)}a`)).toEqual(['Long']);
  }
});

test('a link with a long run in it is read to its end', () => {
  for (const link of longRuns(['http://…:x/', 'http://a/…'], ['@', '@[', ':', '.', '%'])) {
    expect(hostOf(canonicalUri(link))).toMatch(/^a?$/);
  }
});

test('runs as long as an address may be are answered', async () => {
  const frames = ['tag/…x', 'entries/…x', 'entries/site/…x', 'link?uri=http://…x', 'entries?…'];
  for (const path of longRuns(frames, ['/', '+', '.', '%22', 'a/', '&'], 30_000)) {
    await expectAnswer(path);
  }
});
