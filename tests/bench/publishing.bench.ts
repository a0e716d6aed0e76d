// A full build beside Eleventy's and Hugo's, each a fresh process writing into an empty folder, and
// the cost of publishing one edit in a small blog and in a large one.

import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { globSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { HOUR, isoTime, orThrow, Publisher, sql } from 'rubric-cms';
import { Entries } from 'rubric-cms/plugins/rubric';
import { Blogs, blogFolder, publicationOf } from 'rubric-cms/plugins/weblog';
import { createTestSite } from 'rubric-cms/testing';
import { seededRandom, tagName, word } from './collection.ts';
import { median, millisecondsOf, round } from './measuring.ts';
import { writeEleventySite, writeHugoSite } from './publishing-rivals.ts';

const SIZES = [4000, 40_000];
const BUILDS = 7;
const EDITS = 41;
const START = Date.UTC(2000, 0) / 1000;
const RUBRIC = join(import.meta.dirname, '../../bin/rubric.js');
const ONLY_MONTHS_AND_TAGS = Object.fromEntries(
  ['daily', 'weekly', 'yearly', 'author'].map((type) => [`weblog_${type}_archives`, false]),
);
/** The tables that a build derives from the entries. */
const DERIVED = [
  'blog_slugs',
  'blog_placements',
  'blog_listings',
  'published_files',
  'publications',
];

export function inventPosts(count) {
  const random = seededRandom(7);
  const zipf = (ranks) => Math.floor((ranks + 1) ** random()) - 1;
  const words = (length) => Array.from({ length }, () => word(zipf(5000))).join(' ');
  const paragraph = () =>
    `${words(18)} *${words(2)}* ${words(12)} [${words(2)}](https://example.org/${word(zipf(99))}) ${words(14)}.`;
  return Array.from({ length: count }, (_, index) => {
    const title = `${words(3)} ${index}`;
    const list = [1, 2, 3].map(() => `- ${words(5)}`).join('\n');
    return {
      title,
      slug: title.replaceAll(' ', '-'),
      description: words(14),
      body: [
        paragraph(),
        `## ${words(3)}`,
        paragraph(),
        list,
        paragraph(),
        `> ${words(20)}`,
        paragraph(),
      ].join('\n\n'),
      tags: [...new Set([zipf(100), zipf(100)].map(tagName))],
      created: START + index * 5 * HOUR,
    };
  });
}

export async function blogOf(posts) {
  const site = await createTestSite({ config: { uri_root: 'http://127.0.0.1' } });
  const { rubric } = site;
  // The benchmark publishes by itself, so that it can time it.
  rubric.jobs.handlers.remove('publish');
  const owner = await site.user('ann');
  const drafts = posts.map(({ tags, ...post }) => ({
    ...post,
    owner,
    tags: [...tags.map((name) => ({ name, value: null })), { name: '@markup', value: 'markdown' }],
  }));
  const entries = (await rubric.run(() => rubric.instanceOf(Entries).createMany(drafts))).map(
    orThrow,
  );
  const fields = { slug: 'bench', settings: ONLY_MONTHS_AND_TAGS };
  const blog = orThrow(await rubric.run(() => rubric.instanceOf(Blogs).create(owner, fields)));
  const publish = async () =>
    orThrow(await rubric.instanceOf(Publisher).publish(publicationOf(blog)));
  return { site, entries, publish, folder: blogFolder(rubric, 'bench') };
}

function checkOutput(name, { output }, posts) {
  const pathOf = ({ created, slug }) =>
    `${isoTime(created).slice(0, 7).replace('-', '/')}/${slug}.html`;
  const html = readFileSync(join(output, pathOf(posts[100])), 'utf8');
  for (const expected of ['<blockquote>', posts[99].title, posts[101].title])
    assert(html.includes(expected), name);
  for (const file of ['atom.xml', 'rss.xml', 'index.html']) {
    assert(
      readFileSync(join(output, file), 'utf8').includes(posts.at(-1).title),
      `${name}: ${file}`,
    );
  }
  // Hugo also writes a redirect from the first page of each list.
  const isRedirect = (file) => name === 'Hugo' && file.endsWith('page/1/index.html');
  return globSync('**/*.html', { cwd: output }).filter((file) => !isRedirect(file)).length;
}

async function compareFullBuilds(posts, { site, folder }, scratch) {
  const [eleventy, hugo] = [join(scratch, 'eleventy'), join(scratch, 'hugo')];
  const tools = {
    Rubric: {
      cwd: site.dir,
      command: [process.execPath, RUBRIC, 'rebuild'],
      output: folder,
      times: [],
    },
    Eleventy: { cwd: eleventy, ...writeEleventySite(eleventy, posts), times: [] },
    Hugo: { cwd: hugo, ...writeHugoSite(hugo, posts), times: [] },
  };
  for (let turn = 0; turn < BUILDS; turn++) {
    for (const table of DERIVED) await site.rubric.db.rows(sql`delete from ${sql.table(table)}`);
    for (const { cwd, command, output, times } of Object.values(tools)) {
      rmSync(output, { recursive: true, force: true });
      times.push(
        await millisecondsOf(() =>
          execFileSync(command[0], command.slice(1), { cwd, stdio: 'pipe' }),
        ),
      );
    }
  }
  const rows = {};
  for (const [name, tool] of Object.entries(tools)) {
    const ratio = median(tool.times) / median(tools.Eleventy.times);
    const pages = checkOutput(name, tool, posts);
    rows[name] = {
      'HTML pages': pages,
      seconds: round(median(tool.times) / 1000),
      'of Eleventy': round(ratio),
    };
    assert.equal(pages, rows.Rubric['HTML pages'], `${name} built another set of pages.`);
  }
  console.table(rows);
  return rows.Rubric['of Eleventy'] <= 0.5
    ? []
    : ['A full build takes more than half of Eleventy’s time'];
}

/** From the start of the save until the files are in place, for posts from all over the blog. */
async function compareEdits(blogs) {
  const times = blogs.map(() => []);
  for (const { publish } of blogs) await publish();
  for (let turn = 0; turn < EDITS; turn++) {
    for (const [index, { site, entries, publish }] of blogs.entries()) {
      const entry = entries[Math.floor(((turn + 0.5) / EDITS) * entries.length)];
      const changes = { title: `Edited ${turn}`, body: `${entry.body}\n\nMore.` };
      const edit = async () => {
        orThrow(
          await site.rubric.run(() => site.rubric.instanceOf(Entries).update(entry, changes)),
        );
        assert((await publish()).written >= 6);
      };
      times[index].push(await millisecondsOf(edit));
    }
  }
  const [small, large] = times.map(median);
  console.table({
    'One edit': {
      '4,000 (ms)': round(small),
      '40,000 (ms)': round(large),
      ratio: round(large / small),
    },
  });
  return large / small <= 2 ? [] : ['An edit costs more than twice as much on 40,000 posts'];
}

export default async function benchPublishing() {
  const scratch = mkdtempSync(join(tmpdir(), 'rubric-bench-'));
  const blogs = [];
  try {
    const posts = inventPosts(SIZES[0]);
    console.log(`${posts.length} posts of ${median(posts.map(({ body }) => body.length))} bytes`);
    blogs.push(await blogOf(posts));
    const missed = await compareFullBuilds(posts, blogs[0], scratch);
    blogs.push(await blogOf(inventPosts(SIZES[1])));
    return [...missed, ...(await compareEdits(blogs))];
  } finally {
    for (const { site } of blogs) await site.close();
    rmSync(scratch, { recursive: true, force: true });
  }
}
