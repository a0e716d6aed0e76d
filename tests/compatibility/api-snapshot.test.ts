// What programs are written against. A change here shows in review: additions are fine, and anything
// that is removed or narrowed breaks someone. Accept a change with `npm test -- -u api-snapshot`.

import { execFileSync } from 'node:child_process';
import { globSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { applications } from 'rubric-cms';
import { createTestSite } from 'rubric-cms/testing';
import { commandsOf } from '../support/commands.ts';
import { ROOT } from '../support/sites.ts';

let site;
beforeAll(async () => {
  site = await createTestSite();
});
afterAll(() => site.close());

test('the declarations that the public modules reach, and what other modules add to them', () => {
  const out = mkdtempSync(join(tmpdir(), 'rubric-api-'));
  const flags = ['--emitDeclarationOnly', '--removeComments', '--noCheck', '--outDir', out];
  execFileSync(join(ROOT, 'node_modules/.bin/tsc'), flags, { cwd: ROOT });

  const reached = new Set(
    globSync(['core/index.d.ts', 'core/testing/index.d.ts', 'plugins/*/index.d.ts'], { cwd: out }),
  );
  const declarations = [];
  for (const file of reached) {
    const text = readFileSync(join(out, file), 'utf8');
    for (const [, path] of text.matchAll(/from '(\.[^']+)\.ts'/g))
      reached.add(join(dirname(file), `${path}.d.ts`));
    // An entity's inferred type is the ORM's, and would fill pages.
    const own = text
      .replace(/^import .*\n| {4}#private;\n/gm, '')
      .replace(/^(export declare const \w+Entity): .*?^\S[^\n]*;$/gms, '$1;');
    declarations.push(`// ${file}\n${own}`);
  }
  for (const file of new Set(globSync('**/*.d.ts', { cwd: out })).difference(reached)) {
    const additions = readFileSync(join(out, file), 'utf8').match(/^declare module .*?^}\n/gms);
    if (additions) declarations.push(`// ${file}\n${additions.join('')}`);
  }
  rmSync(out, { recursive: true });
  expect(declarations.sort().join('').replaceAll('"', "'")).toMatchSnapshot();
});

test('the routes', () => {
  const lines = site.rubric
    .registry(applications)
    .items()
    .flatMap(({ id, basePath, modes }) =>
      modes
        .items()
        .map(({ name, paths = [], methods, access }) =>
          [
            `${id}::${name}`,
            access,
            ...Object.keys(methods),
            ...paths.map((path) => basePath + path),
          ].join(' '),
        ),
    );
  expect(lines.sort().join('\n')).toMatchSnapshot();
});

test('the settings', () => {
  expect(
    site.rubric.settings
      .all()
      .map(({ key, kind }) => `${key} ${kind}`)
      .sort()
      .join('\n'),
  ).toMatchSnapshot();
});

test('the commands and their flags', () => {
  expect(commandsOf(site).join('\n')).toMatchSnapshot();
});
