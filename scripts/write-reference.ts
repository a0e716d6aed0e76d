// `npm run reference` brings the generated parts of the manual up to date.

import { globSync, readFileSync, writeFileSync } from 'node:fs';
import { createTestSite } from 'rubric-cms/testing';
import { fillPage } from './reference.ts';

const site = await createTestSite();
for (const page of globSync('docs/*.md'))
  writeFileSync(page, fillPage(readFileSync(page, 'utf8'), site.rubric));
await site.close();
