import { join } from 'node:path';
import { createPerlRubricSite, listing, ROOT, readJson } from '../../support/sites.ts';

const cases = readJson(join(ROOT, 'tests/fixtures/rubric/queries.json'));

let site;
beforeAll(async () => {
  site = await createPerlRubricSite();
});
afterAll(() => site.close());

test.each(cases)('$path as $as', async ({ as, path, count, ids }) => {
  const client = as ? await site.as(as) : site.guest();
  const answer = await listing(client, path);
  expect({ count: answer.count, ids: answer.entries.map((entry) => entry.id) }).toEqual({
    count,
    ids,
  });

  const html = await client.get(path);
  const shown = [...html.text.matchAll(/id="entry-(\d+)"/g)].map((match) => Number(match[1]));
  expect([html.status, shown]).toEqual([200, ids]);
});
