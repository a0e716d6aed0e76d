// What ten times the entries cost: 100,000 against 1,000,000.

import assert from 'node:assert/strict';
import { millisecondsOf } from './measuring.ts';
import { bookmarkFields, compareSites, pageMeasures, TURNS } from './requests.ts';
import { STANDARD_SIZE, sizeLabel } from './scale.ts';
import { servedSite } from './sites.ts';
import { countSaved } from './traffic.ts';

const MAX_RATIO = 1.5;

async function timeOfSave({ client }, turn) {
  const fields = { ...bookmarkFields(turn), magic_token: await client.magicToken() };
  return millisecondsOf(async () => assert.equal((await client.post('/post', fields)).status, 302));
}

export default async function benchGrowth() {
  await using large = await servedSite({ size: STANDARD_SIZE * 10 });
  await using small = await servedSite();
  const sites = {
    [`${sizeLabel(small.size)} entries`]: small,
    [`${sizeLabel(large.size)} entries`]: large,
  };
  const measures = {
    ...pageMeasures(['Front page', 'One tag', 'One entry']),
    'A save': timeOfSave,
  };
  const ratios = await compareSites(sites, measures);
  for (const site of [small, large])
    assert.equal(await countSaved(site), TURNS.warmUp + TURNS.rounds);
  return Object.keys(ratios)
    .filter((name) => ratios[name] > MAX_RATIO)
    .map((name) => `${name}: more than ${MAX_RATIO} times the cost at a tenth of the size`);
}
