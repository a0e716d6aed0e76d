// `npm run bench [NAME…]` runs the benchmarks of this folder. Each prints its figures, and gives
// the targets that it missed.

import { readdirSync } from 'node:fs';
import { cpus } from 'node:os';

const SUFFIX = '.bench.ts';
const available = readdirSync(import.meta.dirname)
  .filter((file) => file.endsWith(SUFFIX))
  .map((file) => file.slice(0, -SUFFIX.length));
const wanted = process.argv.length > 2 ? process.argv.slice(2) : available;

console.log(`${cpus().length} × ${cpus()[0].model}, Node ${process.versions.node}`);
const missed = [];
for (const name of wanted) {
  if (!available.includes(name)) throw new Error(`The benchmarks are: ${available.join(', ')}`);
  console.log(`\n# ${name}`);
  missed.push(...(await (await import(`./${name}${SUFFIX}`)).default()));
}
console.log(missed.length === 0 ? '\nEvery target was met.' : `\nMissed:\n${missed.join('\n')}`);
process.exitCode = missed.length === 0 ? 0 : 1;
