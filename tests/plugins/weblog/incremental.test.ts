import { rmSync } from 'node:fs';
import * as fc from 'fast-check';
import { DAY, now, Publisher } from 'rubric-cms';
import { Comments } from 'rubric-cms/plugins/comments';
import { Entries, withFlag } from 'rubric-cms/plugins/rubric';
import {
  Members,
  Posts,
  publicationOf,
  Schedule,
  WeblogPublisher,
} from 'rubric-cms/plugins/weblog';
import { createTestSite } from 'rubric-cms/testing';
import { addBlog, contentsOf, JANUARY_2007 } from './blogging.ts';

const title = fc.constantFrom('Tides', 'Tides', 'Index', 'Éclair & <co>', '日記', '?');
const tags = fc
  .subarray(['blog', 'Blog ', 'perl', 'PERL', 'c++', 'c#', 'a b', '../up'], {
    minLength: 1,
    maxLength: 3,
  })
  .map((names) => names.map((name) => ({ name, value: null })));
// Few dates, so that entries share days, weeks and seconds.
const created = fc
  .constantFrom(-40, -31, -1, 0, 0, 0.3, 1, 6, 335)
  .map((days) => Math.round(JANUARY_2007 + days * DAY));
const operation = (kind, fields = {}) =>
  fc.record({ kind: fc.constant(kind), target: fc.nat(30), ...fields });
const create = operation('create', { title, tags, created });

const operations = fc.oneof(
  { arbitrary: create, weight: 3 },
  operation('edit', { title }),
  operation('rewrite', { body: fc.string() }),
  operation('retag', { tags }),
  operation('redate', { created }),
  operation('hide', { flag: fc.constantFrom('@private', '@nolist') }),
  operation('draft'),
  operation('schedule', { isDue: fc.boolean() }),
  operation('show'),
  operation('rename'),
  operation('togglePage'),
  operation('comment'),
  operation('trash'),
  operation('delete'),
);

const COMMENT = {
  author: 'Ben',
  email: '',
  url: '',
  ip: '',
  text: 'Lovely',
  created: JANUARY_2007,
  status: 'approved',
  junkScore: null,
  junkLog: '',
};

async function apply({ blog, call, user, guest }, ids, step, { kind, target, ...fields }) {
  if (kind === 'create') {
    const owner = target % 3 === 0 ? guest : user;
    const entry = await call(Entries, (entries) => entries.create(owner, fields));
    return ids.push([entry.id, owner]);
  }
  if (ids.length === 0) return;
  const [id, owner] = ids[target % ids.length];
  const post = await call(Posts, (posts) => posts.getOwn(blog, id, owner));
  const { entry } = post;
  const update = (changes) => call(Entries, (entries) => entries.update(entry, changes));
  const save = (changes) => call(Posts, (posts) => posts.save(blog, owner, changes, id));
  if (kind === 'hide') return update({ tags: withFlag(entry.tags, fields.flag, true) });
  if (kind === 'draft') return update({ status: 'draft' });
  if (kind === 'show')
    return update({ status: 'published', tags: entry.tags.filter(({ name }) => name[0] !== '@') });
  if (kind === 'rename') return save({ slug: `named-${step}` });
  if (kind === 'togglePage') return save({ isPage: !post.isPage });
  if (kind === 'schedule')
    return update({ status: 'scheduled', created: now() + (fields.isDue ? -DAY : DAY) });
  if (kind === 'comment') {
    const comment = { ...COMMENT, entryId: id, blogId: blog.id };
    return call(Comments, (comments) => comments.add(comment));
  }
  if (kind !== 'delete' && kind !== 'trash') return update(fields);
  ids.splice(target % ids.length, 1);
  return call(Entries, (entries) => entries[kind === 'trash' ? 'trash' : 'remove']([entry]));
}

test('after any sequence of changes, the folder equals a fresh full build, byte for byte', async () => {
  const site = await createTestSite({ config: { callback_timeout: 60 } });
  // The test does the work of these jobs, so that it decides which changes are published together.
  for (const job of ['publish', 'release_scheduled']) site.rubric.jobs.handlers.remove(job);
  const scenario = fc.record({
    pageSize: fc.integer({ min: 1, max: 3 }),
    selectsByTag: fc.boolean(),
    start: fc.array(create, { maxLength: 9, size: 'max' }),
    rounds: fc.array(fc.array(operations, { minLength: 1, maxLength: 3 }), {
      minLength: 1,
      maxLength: 5,
    }),
  });
  let count = 0;
  const property = fc.asyncProperty(scenario, async ({ pageSize, selectsByTag, start, rounds }) => {
    const weblog = await addBlog(site, `blog${count++}`, {
      settings: { weblog_page_size: pageSize },
      tags: selectsByTag ? ['blog', 'perl'] : [],
      timeZone: 'Pacific/Auckland',
    });
    const { blog, call, folder } = weblog;
    const guest = await site.user(`guest${count}`);
    await call(Members, (members) => members.set(blog, guest, 'author'));
    const ids = [];
    let step = 0;
    for (const round of [start, ...rounds]) {
      for (const each of round) await apply({ ...weblog, guest }, ids, step++, each);
      for (const owner of [weblog.user, guest])
        await call(Schedule, (schedule) => schedule.releaseDue(owner));
      await call(Publisher, (publisher) => publisher.publish(publicationOf(blog)));
    }
    const incremental = contentsOf(folder);
    expect(incremental).toHaveProperty(['index.html']);
    rmSync(folder, { recursive: true });
    await call(WeblogPublisher, (publisher) => publisher.rebuild(blog));
    expect(incremental).toEqual(contentsOf(folder));
  });
  try {
    const { SEED = 2007, RUNS = 25 } = process.env;
    await fc.assert(property, { seed: Number(SEED), numRuns: Number(RUNS) });
  } finally {
    await site.close();
  }
}, 600_000);
