import {
  type BuildReport,
  type Command,
  type CommandContext,
  type Failure,
  failed,
  failure,
  orThrow,
  type ProgressListener,
  Publisher,
  phrase,
  translate,
} from 'rubric-cms';
import { type Blog, blogUrl, publicationOf } from './blogs/blog.ts';
import { Blogs } from './blogs/blogs.ts';
import { parseBlogTags } from './pages/settings-page.ts';
import { WeblogPublisher } from './publishing/weblog-publisher.ts';

const PROGRESS_INTERVAL_MS = 1000;

/** Goes to standard error, and only once a build has taken long enough to wonder about. */
function progressOf(blog: Blog, { warn }: CommandContext): ProgressListener {
  let lastTold = performance.now();
  return (done, total) => {
    if (performance.now() - lastTold < PROGRESS_INTERVAL_MS) return;
    lastTold = performance.now();
    warn(translate('[_1]: [numf,_2] of [numf,_3]', blog.slug, done, total));
  };
}

async function addBlog(context: CommandContext) {
  const { site, args, options, print } = context;
  if (!options.user) return failure('This command needs [_1].', '--user');
  const owner = orThrow(await site.users.named(String(options.user)));
  const tags = orThrow(parseBlogTags(String(options.tags ?? '')));
  const fields = { slug: args[0] ?? '', name: String(options.name ?? ''), tags };
  const blog = orThrow(await site.instanceOf(Blogs).create(owner, fields));
  orThrow(await site.instanceOf(Publisher).publish(publicationOf(blog), progressOf(blog, context)));
  print(blogUrl(site, blog));
}

async function listBlogs({ site, options, print }: CommandContext) {
  const blogs = (await site.instanceOf(Blogs).all()).map((blog) => {
    return { slug: blog.slug, name: blog.name, url: blogUrl(site, blog), tags: blog.tags };
  });
  if (options.json) return print(JSON.stringify({ blogs }));
  for (const { slug, name, url } of blogs) print([slug, url, name].join('\t'));
}

async function removeBlog({ site, args }: CommandContext) {
  const blogs = site.instanceOf(Blogs);
  const blog = orThrow(await blogs.named(args[0] ?? ''));
  orThrow(await blogs.remove(blog));
  orThrow(await site.instanceOf(Publisher).publish(publicationOf(blog)));
}

/** A blog that fails does not keep the others from being built. */
async function rebuild(context: CommandContext) {
  const { site, options, print } = context;
  const service = site.instanceOf(Blogs);
  const blogs = options.blog
    ? [orThrow(await service.named(String(options.blog)))]
    : await service.all();
  const total: BuildReport = { written: 0, unchanged: 0, removed: 0 };
  const failures: Failure[] = [];
  for (const blog of blogs) {
    const report = await site.instanceOf(WeblogPublisher).rebuild(blog, progressOf(blog, context));
    if (failed(report)) failures.push(report);
    else for (const key of ['written', 'unchanged', 'removed'] as const) total[key] += report[key];
  }
  if (failures.length > 0) return failures[0];
  const summary = phrase('Files: written [numf,_1], unchanged [numf,_2], removed [numf,_3].');
  print(
    options.json
      ? JSON.stringify(total)
      : translate(summary, total.written, total.unchanged, total.removed),
  );
}

export const weblogCommands: Command[] = [
  {
    usage: 'blog add <slug>',
    description: phrase('add a blog and publish it'),
    options: {
      '--user <name>': phrase('its owner'),
      '--tags <tags>': phrase('publish only entries with one of these tags'),
      '--name <name>': phrase('its title; the default is the slug'),
    },
    run: addBlog,
  },
  {
    usage: 'blog list',
    description: phrase('list the blogs'),
    options: { '--json': phrase('print JSON') },
    run: listBlogs,
  },
  {
    usage: 'blog remove <slug>',
    description: phrase('delete a blog and its files, but no entries'),
    run: removeBlog,
  },
  {
    usage: 'rebuild',
    description: phrase('build every file of the blogs again'),
    options: { '--blog <slug>': phrase('only this blog'), '--json': phrase('print JSON') },
    run: rebuild,
  },
];
