import { failed } from 'rubric-cms';
import { formatTags, parseTagString, parseTypedTags } from 'rubric-cms/plugins/rubric';
import { createTestSite } from 'rubric-cms/testing';
import { alertOf } from '../support/markup.ts';
import { asAddress, check, expectHandled, longRuns, mutationsOf } from './mutations.ts';

const tagStrings = mutationsOf(
  ['perl+web, c++ lang/perl/5 rating:5', '"a \\"b\\" c":"d, e" @private @markup:html 潮:高'],
  { pieces: ['@trashed', '@markup:', '\\"', 'a/'] },
);

let site;
let post;
beforeAll(async () => {
  site = await createTestSite();
  const ann = await site.as('ann');
  const token = await ann.magicToken();
  post = (tags) =>
    ann.send('/post', {
      method: 'POST',
      headers: { 'content-type': 'application/x-www-form-urlencoded' },
      body: `magic_token=${token}&title=T&tags=${asAddress(tags).replace(/[&+]/g, encodeURIComponent)}`,
    });
});
afterAll(() => site.close());

test('damaged tags are refused, or read as tags that can be written and read again', () =>
  check(tagStrings, 2000, (text) => {
    const tags = parseTypedTags(text);
    if (failed(tags)) expect(tags).toMatchObject({ status: 400, field: 'tags' });
    else expect(parseTagString(formatTags(tags))).toEqual(tags);
  }));

test('an entry with damaged tags is saved and shown, or refused with a reason', () =>
  check(tagStrings, 60, async (text) => {
    const response = await post(text);
    expectHandled(site, response);
    if (response.status !== 302) expect(alertOf(response)).not.toBe('');
    expectHandled(site, await site.guest().get('/~ann?per_page=1'));
  }));

test('long runs are answered', async () => {
  for (const text of longRuns(['…x', '"…', 'a:"…'], [' ', '"', '\\', ' "', 'a+', '/'], 300_000)) {
    expectHandled(site, await post(text));
  }
});

test('a flood of different tags is refused', async () => {
  const tags = Array.from({ length: 150_000 }, (_, index) => `t${index}`).join(',');
  expect(alertOf(await post(tags))).toBe('An entry may have at most 200 tags.');
});
