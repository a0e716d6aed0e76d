import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Importer } from 'rubric-cms/plugins/transfer';
import { Posts } from 'rubric-cms/plugins/weblog';
import { createTestSite } from 'rubric-cms/testing';
import { addEntry, describeWithSamples, readJson, SAMPLES } from '../../support/sites.ts';
import { addBlog } from './blogging.ts';

const [MOVABLE_TYPE, WXR] = ['tides.txt', 'tides.xml'].map((name) =>
  join(import.meta.dirname, name),
);

let site;
beforeAll(async () => {
  site = await createTestSite({ config: { uri_root: 'http://127.0.0.1' } });
});
afterAll(() => site.close());

async function imported(slug, file, fields, options) {
  const weblog = await addBlog(site, slug, fields);
  const { blog, user, call } = weblog;
  const again = () =>
    call(Importer, (importer) => importer.importFile(file, { user, blog: slug, ...options }));
  const report = await again();
  const posts = (await call(Posts, (service) => service.list(blog, user, {}, 100))).reverse();
  return { ...weblog, report, posts, again };
}

const tagsOf = ({ entry }) =>
  entry.tags.map(({ name }) => name).filter((name) => name !== '@markup');

test('a Movable Type export brings its dates, slugs, tags, drafts and comments, once', async () => {
  const { report, posts, files, again } = await imported('mt', MOVABLE_TYPE, {
    timeZone: 'America/New_York',
    tags: ['blog'],
  });
  expect(report).toMatchObject({ format: 'movable-type', read: 3, created: 2, skipped: 1 });
  expect(report.warnings).toEqual([expect.stringMatching(/^line 41 \(Misdated\).*31\/01\/2007/)]);
  expect(posts.map(({ entry }) => [entry.status, entry.created, entry.description])).toEqual([
    ['published', Date.UTC(2007, 0, 31, 5, 4, 5) / 1000, 'In & out'],
    ['draft', Date.UTC(2007, 1, 2, 18) / 1000, null],
  ]);
  expect(tagsOf(posts[0])).toEqual(['Sea', 'salt, and "foam"', 'moon', 'blog']);
  const page = (await files())['2007/01/high_water.html'];
  expect(page).toMatch(
    /<p>High<br \/>\n<b>water<\/b>.*Still the body.*<pre>a\n\nb<\/pre>.*Thanks, see \(http:\/\/ben.test\/\)/s,
  );
  expect(page).not.toContain('javascript:');
  expect(await again()).toMatchObject({ created: 0, unchanged: 2 });
});

test('a WordPress export brings posts, pages and comments, and publishes nothing that was hidden', async () => {
  const { report, posts, files, client, path } = await imported('wp', WXR);
  expect(report).toMatchObject({ format: 'wxr', read: 5, created: 4, skipped: 1 });
  expect([posts.at(-1).entry.title, tagsOf(posts.at(-1))]).toEqual([
    'Café & tides',
    ['Sea', 'moon'],
  ]);
  const all = await files();
  expect(all['2007/01/潮.html']).toMatch(/<p>High water.<\/p>.*Ben.*Thanks/s);
  expect([typeof all['about.html'], /hush/i.test(JSON.stringify(all))]).toEqual(['string', false]);
  expect((await client.get(`${path}/comments?show=pending`)).text).toContain('Hush');
});

test('an item that the file cuts off is reported, and a blog that is not the user’s is refused', async () => {
  const { report, user, call } = await imported(
    'cut',
    site.write('cut.xml', readFileSync(WXR, 'utf8').split('<wp:post_password>')[0]),
  );
  expect([report.created, report.warnings]).toEqual([
    3,
    [expect.stringContaining('ends in the middle')],
  ]);
  await addBlog(site, 'other');
  const into = (blog) => call(Importer, (importer) => importer.importFile(WXR, { user, blog }));
  await expect(into('other')).rejects.toThrow('not a member');
  await expect(into('none')).rejects.toThrow('rubric blog add');
});

test('a file that ends early is reported, wherever it ends', async () => {
  const cut = (file, at) => site.write('cut', readFileSync(file, 'utf8').split(at)[0]);
  const between = await imported('between', cut(WXR, '<item><title>About'));
  expect(between.report).toMatchObject({
    created: 1,
    warnings: [expect.stringContaining('ends too early')],
  });
  const within = await imported('within', cut(MOVABLE_TYPE, ' the body.'));
  expect(within.report).toMatchObject({
    created: 1,
    warnings: [expect.stringMatching(/^line 1 .*may be incomplete/)],
  });
});

test.each([
  ['STATUS: Publish', '', 'no date'],
  ['DATE: 01/31/2007 10:00\nCONVERT BREAKS: textile_2', '', '“textile_2” is not installed'],
  [
    'DATE: 01/31/2007 10:00',
    'COMMENT:\nDATE: 31/01/2007 11:00\nHi\n-----\n',
    '“31/01/2007 11:00” cannot be read',
  ],
])('an entry that cannot be kept as it was gets a warning: %#', async (header, more, warning) => {
  const text = `TITLE: Tides\n${header}\n-----\nBODY:\nHigh.\n-----\n${more}--------\n`;
  const { report } = await imported(`altered${warning.length}`, site.write('altered.txt', text));
  expect(report).toMatchObject({ created: 1, warnings: [expect.stringContaining(warning)] });
});

test('the dates of a Movable Type export start with the day if the import says so', async () => {
  const file = site.write('days.txt', 'TITLE: Tides\nDATE: 01/02/2007 10:00\n-----\n--------\n');
  const { posts } = await imported('dmy', file, {}, { dateOrder: 'dmy' });
  expect(posts[0].entry.created).toBe(Date.UTC(2007, 1, 1, 10) / 1000);
});

test.each([
  ['new', '[caption id="a" width="300"]<img src="/sea.png" /> The sea[/caption]'],
  ['old', '[caption id="a" caption="The sea"]<img src="/sea.png" />[/caption]'],
])('WordPress’s %s shortcode for a caption becomes a figure', async (name, shortcode) => {
  const text = readFileSync(WXR, 'utf8').replace('<p>High water.</p>', shortcode);
  const { files } = await imported(`caption-${name}`, site.write('caption.xml', text));
  expect((await files())['2007/01/潮.html']).toContain(
    '<figure><img src="/sea.png" /><figcaption>The sea</figcaption></figure>',
  );
});

test('an export reads back as the same blog, with what was private still private', async () => {
  const first = await imported('from', MOVABLE_TYPE);
  const created = Date.UTC(2008, 0) / 1000;
  await addEntry(site, 'from', {
    title: 'Note',
    uri: 'http://link.test/',
    body: '1 < 2\n--------\nTITLE: no',
    tags: '@private',
    created,
  });
  const { stdout } = await site.command(['export', '--user', 'from', '--format', 'movable-type']);
  expect(stdout).toMatch(/TITLE: Note\nSTATUS: Draft\n/);
  const second = await imported('to', site.write('export.txt', stdout));
  const essence = (post) => [
    post.entry.title,
    post.entry.status,
    post.entry.created,
    post.entry.description,
    post.slug,
    tagsOf(post),
  ];
  expect(second.posts.slice(0, 2).map(essence)).toEqual(first.posts.map(essence));
  expect(second.posts[2]).toMatchObject({
    isPublic: false,
    entry: { uri: 'http://link.test/', body: '1 &lt; 2\n---------\nTITLE: no' },
  });
  expect((await second.files())['2007/01/high_water.html']).toMatch(
    /Still the body.*<pre>a.*Thanks, see/s,
  );
});

describeWithSamples('other projects’ exports', () => {
  test.each(['movable-type/aereal_ok.txt', 'wxr/small-export.xml', 'wxr/valid-wxr-1.1.xml'])(
    '%s is read whole',
    async (name) => {
      const { records, spot } = readJson(join(SAMPLES, 'expected.json'))[name];
      const { report, posts, files } = await imported(
        `sample${records}${name.length}`,
        join(SAMPLES, name),
      );
      expect([report.read, report.created]).toEqual([records, records]);
      const all = await files();
      for (const { title, tags, categories, created, comments, private: isPrivate } of spot) {
        const post = posts.find(({ entry }) => entry.title === title);
        expect(tagsOf(post)).toEqual(expect.arrayContaining([...tags, ...categories]));
        expect([post.entry.created, post.isPublic]).toEqual([
          Date.parse(created.replace(/Z?$/, 'Z')) / 1000,
          !isPrivate,
        ]);
        if (comments)
          expect(all[`2007/08/${post.slug}.html`].match(/id="comment-/g)).toHaveLength(comments);
      }
    },
  );
});
