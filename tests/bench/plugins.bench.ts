// The everyday pages with and without ten site plugins, each with a trivial callback on each of the
// three template hooks.

import assert from 'node:assert/strict';
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { compareSites, EVERYDAY_PAGES, pageMeasures } from './requests.ts';
import { scaled } from './scale.ts';
import { servedSite } from './sites.ts';

const MAX_RATIO = 1.05;
const HOOKS = ['template_source', 'template_param', 'template_output'];
const IDS = Array.from({ length: 10 }, (_, index) => `trivial-${index}`);
/** A difference of 5% needs more turns than the other benchmarks. */
const TURNS = { warmUp: scaled(200, 3), rounds: scaled(600, 9) };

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

export default async function benchPlugins() {
  await using plain = await servedSite();
  await using extended = await servedSite({ prepare: addPlugins });
  const sites = { Without: plain, 'With ten plugins': extended };
  const ratios = await compareSites(sites, pageMeasures(EVERYDAY_PAGES), TURNS);
  const reports = new Set(extended.server.stdout.match(/trivial-\d ran on \w+/g));
  assert.equal(reports.size, IDS.length * HOOKS.length, 'Not every callback ran.');
  return EVERYDAY_PAGES.filter((name) => ratios[name] > MAX_RATIO).map(
    (name) => `${name}: more than ${MAX_RATIO} times the cost without the plugins`,
  );
}
