// `npm run store-site VERSION` keeps a site as this version stores it, for later versions to open.

import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { now, orThrow } from 'rubric-cms';
import { Comments } from 'rubric-cms/plugins/comments';
import { Entries } from 'rubric-cms/plugins/rubric';
import { Blogs } from 'rubric-cms/plugins/weblog';
import { createTestSite } from 'rubric-cms/testing';
import { schemaVersions } from '../../core/storage/migrations.ts';
import demo from '../../demo/index.ts';
import { addEntry, PERL_RUBRIC_DB, ROOT } from '../support/sites.ts';
import { contentsOf, STORED_SITE_PASSWORD } from './stored-site.ts';

async function run(site, ...args) {
  const { code, stderr } = await site.command(args);
  if (code !== 0) throw new Error(stderr);
}

async function addCommentedPost(site) {
  const [blog] = await site.rubric.instanceOf(Blogs).all();
  const post = await addEntry(site, 'demo', { title: 'Tides', body: 'Twice a day.', tags: 'blog' });
  const comment = {
    entryId: post.id,
    blogId: blog.id,
    status: 'approved',
    created: now(),
    author: 'A reader',
    email: 'reader@example.org',
    url: '',
    ip: '192.0.2.1',
    text: 'Not everywhere.',
    junkScore: null,
    junkLog: '',
  };
  orThrow(await site.rubric.instanceOf(Comments).add(comment));
}

/** The demo's content and a Perl Rubric's, with a comment, a deleted entry and a token. */
async function fill(site) {
  const fields = { name: 'demo', email: 'demo@example.org', role: 'admin' };
  const owner = orThrow(await site.rubric.users.add(fields, { password: STORED_SITE_PASSWORD }));
  await run(site, 'import', PERL_RUBRIC_DB);
  await addCommentedPost(site);
  const deleted = await addEntry(site, 'demo', { title: 'Thrown away', body: 'In a hurry.' });
  orThrow(await site.rubric.instanceOf(Entries).trash([deleted]));
  return orThrow(await site.rubric.apiTokens.issue(owner, 'stored'));
}

const [version] = process.argv.slice(2);
if (!version) throw new Error('Name the version: npm run store-site VERSION');
const folder = join(ROOT, 'tests/fixtures/sites', version);
// This fails for a version that is stored already, which must never change.
mkdirSync(folder);

const site = await createTestSite({ plugins: [demo] });
const token = await site.rubric.run(() => fill(site));
await site.finishJobs();
const versions = await schemaVersions(site.rubric.db);
const stored = { schema: Object.fromEntries(versions), token, contents: await contentsOf(site) };
writeFileSync(join(folder, 'contents.json'), `${JSON.stringify(stored, null, 2)}\n`);
await run(site, 'backup', join(folder, 'backup.tar.gz'));
await site.close();
