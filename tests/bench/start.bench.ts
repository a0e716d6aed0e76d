// From the start of `rubric serve` to its first page, against a script that only imports the
// packages which the server has loaded by then.

import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { LAUNCHER } from '../support/processes.ts';
import { alternate, millisecondsOf, round } from './measuring.ts';
import { timedGet } from './requests.ts';
import { runProgram } from './resources.ts';
import { scaled } from './scale.ts';
import { copyOfSite, serve } from './sites.ts';

const MAX_RATIO = 3;
const TURNS = { warmUp: 1, rounds: scaled(7) };
const RECORDER = import.meta.resolve('./dependency-recorder.ts');

async function dependenciesOf(copy) {
  const command = [process.execPath, '--import', RECORDER, LAUNCHER, 'serve'];
  await using site = await serve(copy, { command });
  await timedGet(site.guest(), '/');
  const urls = [...new Set(site.server.stdout.match(/(?<=^loads ).+/gm))];
  assert(urls.length > 0, 'No dependency was recorded.');
  await site.answers.check(site.client);
  return urls;
}

/** It keeps compiled code between runs, as Rubric's launcher does. */
function writeImportingScript(dir, urls) {
  const imports = urls.map((url) => `import ${JSON.stringify(url)};\n`);
  writeFileSync(join(dir, 'imports.mjs'), imports.join(''));
  const script = join(dir, 'only-imports.mjs');
  writeFileSync(
    script,
    `import { enableCompileCache } from 'node:module';
    enableCompileCache(${JSON.stringify(join(dir, 'compiled'))});
    await import('./imports.mjs');`,
  );
  return script;
}

async function timeToFirstPage(copy) {
  const start = performance.now();
  await using site = await serve(copy);
  await timedGet(site.guest(), '/');
  return performance.now() - start;
}

export default async function benchStart() {
  await using copy = await copyOfSite();
  const urls = await dependenciesOf(copy);
  const script = writeImportingScript(copy.dir, urls);

  const contenders = [
    () => timeToFirstPage(copy),
    () => millisecondsOf(() => runProgram(process.execPath, [script])),
  ];
  const [rubric, imports] = await alternate(contenders, (time) => time(), TURNS);
  console.table({
    'Imported modules': urls.length,
    'Start to first page (ms)': round(rubric),
    'Only the imports (ms)': round(imports),
    Ratio: round(rubric / imports),
  });
  return rubric / imports > MAX_RATIO ? [`More than ${MAX_RATIO} times the imports alone`] : [];
}
