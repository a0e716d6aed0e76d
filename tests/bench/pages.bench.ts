// The main pages at 10,000 and at 100,000 entries, for a logged-in user.

import { compareSites, pageMeasures } from './requests.ts';
import { STANDARD_SIZE, sizeLabel } from './scale.ts';
import { servedSite } from './sites.ts';

const MAX_RATIO = 2;
const WITH_TARGET = ['Front page', 'One tag'];

export default async function benchPages() {
  await using small = await servedSite({ size: Math.round(STANDARD_SIZE / 10) });
  await using large = await servedSite();
  const sites = {
    [`${sizeLabel(small.size)} entries`]: small,
    [`${sizeLabel(large.size)} entries`]: large,
  };
  const ratios = await compareSites(sites, pageMeasures());
  return WITH_TARGET.filter((name) => ratios[name] > MAX_RATIO).map(
    (name) => `${name}: more than ${MAX_RATIO} times the cost at a tenth of the size`,
  );
}
