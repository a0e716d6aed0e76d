// The everyday pages with and without ten site plugins, each with a trivial callback on each of the
// three template hooks.

import assert from 'node:assert/strict';
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { median, round } from './measuring.ts';
import { compareSites, EVERYDAY_PAGES, pageMeasures } from './requests.ts';
import { scaled } from './scale.ts';
import { servedSite } from './sites.ts';

const MAX_RATIO = 1.05;
const HOOKS = ['template_source', 'template_param', 'template_output'];
const IDS = Array.from({ length: 10 }, (_, index) => `trivial-${index}`);
/** Two starts of one site can differ by more than 5%, so the ratio is a median over several. */
const STARTS = scaled(7);

/** Each callback counts its calls, and reports the first. */
const sourceOf = (id) => `import { definePlugin } from 'rubric-cms';

export default definePlugin({
  id: '${id}',
  setup(plugin) {
    for (const hook of ${JSON.stringify(HOOKS)}) {
      let calls = 0;
      plugin.addCallback(hook, 5, () => {
        if (calls++ === 0) console.log('${id} ran on ' + hook);
      });
    }
  },
});
`;

async function addPlugins(dir) {
  for (const id of IDS) {
    mkdirSync(join(dir, 'plugins', id), { recursive: true });
    writeFileSync(join(dir, 'plugins', id, 'index.ts'), sourceOf(id));
  }
}

async function compareOnePair() {
  await using plain = await servedSite();
  await using extended = await servedSite({ prepare: addPlugins });
  const sites = { Without: plain, 'With ten plugins': extended };
  const ratios = await compareSites(sites, pageMeasures(EVERYDAY_PAGES));
  const reports = new Set(extended.server.stdout.match(/trivial-\d ran on \w+/g));
  assert.equal(reports.size, IDS.length * HOOKS.length, 'Not every callback ran.');
  return ratios;
}

export default async function benchPlugins() {
  const pairs = [];
  for (let start = 0; start < STARTS; start++) pairs.push(await compareOnePair());
  const medianOf = (name) => median(pairs.map((ratios) => ratios[name]));
  console.table(Object.fromEntries(EVERYDAY_PAGES.map((name) => [name, round(medianOf(name))])));
  return EVERYDAY_PAGES.filter((name) => medianOf(name) > MAX_RATIO).map(
    (name) => `${name}: more than ${MAX_RATIO} times the cost without the plugins`,
  );
}
