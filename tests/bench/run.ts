// `npm run bench [NAME…]` runs the benchmarks of this folder. Each prints its figures, and gives
// the targets that it missed.

import { readdirSync } from 'node:fs';
import { cpus } from 'node:os';
import { SCALE } from './scale.ts';

const SUFFIX = '.bench.ts';
const available = readdirSync(import.meta.dirname)
  .filter((file) => file.endsWith(SUFFIX))
  .map((file) => file.slice(0, -SUFFIX.length));
const wanted = process.argv.length > 2 ? process.argv.slice(2) : available;
if (!wanted.every((name) => available.includes(name)))
  throw new Error(`The benchmarks are: ${available.join(', ')}`);

// A signal would otherwise skip the exit handlers, which stop servers and delete folders.
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => process.exit(1));

function warnIfScaled() {
  if (SCALE < 1) console.log(`A scaled run (BENCH_SCALE=${SCALE}): do not quote its figures.`);
}

/** One that fails does not cost the others their figures, or the sites that are already filled. */
async function run(name) {
  try {
    return await (await import(`./${name}${SUFFIX}`)).default();
  } catch (error) {
    console.error(error);
    return [`Not measured. ${error.message.split('\n')[0]}`];
  }
}

console.log(`${cpus().length} × ${cpus()[0].model}, Node ${process.versions.node}`);
warnIfScaled();
const missed = [];
for (const name of wanted) {
  console.log(`\n# ${name}`);
  const start = performance.now();
  missed.push(...(await run(name)).map((target) => `${name}: ${target}`));
  console.log(`Took ${Math.round((performance.now() - start) / 1000)} s.`);
}
console.log(missed.length === 0 ? '\nEvery target was met.' : `\nMissed:\n${missed.join('\n')}`);
warnIfScaled();
process.exitCode = missed.length === 0 ? 0 : 1;
