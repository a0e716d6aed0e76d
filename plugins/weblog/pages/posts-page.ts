import {
  type App,
  formatDate,
  Publisher,
  pagerFor,
  phrase,
  type RunMode,
  translate,
} from 'rubric-cms';
import { type Blog, publicationOf, timeZoneOf } from '../blogs/blog.ts';
import { Blogs } from '../blogs/blogs.ts';
import { type Post, type PostFilter, Posts } from '../posts/posts.ts';
import { blogParams, blogPath, inBlog } from './blog-access.ts';

declare module 'rubric-cms' {
  interface Templates {
    blog_posts: { blog: Blog; posts: Post[] };
    blog_rebuild: { blog: Blog };
    /** A part of other templates, which fires `template_source` only. */
    blog_post_status: Record<string, unknown>;
  }
}

const PAGE_SIZE = 25;

const VIEWS: { key?: string; label: string; filter: PostFilter }[] = [
  { label: phrase('All'), filter: {} },
  { key: 'drafts', label: phrase('Drafts'), filter: { status: 'draft' } },
  { key: 'scheduled', label: phrase('Scheduled'), filter: { status: 'scheduled' } },
  { key: 'pages', label: phrase('Standalone pages'), filter: { onlyPages: true } },
];

function statusOf(app: App, blog: Blog) {
  return app.site.instanceOf(Publisher).status(publicationOf(blog));
}

async function showPosts(app: App, blog: Blog) {
  const posts = app.site.instanceOf(Posts);
  const user = app.loggedInUser;
  const shown = app.param('show');
  const filter = VIEWS.find(({ key }) => key === shown)?.filter ?? {};
  const page = app.numberParam('page') ?? 1;
  const pages = Math.max(1, Math.ceil((await posts.count(blog, user, filter)) / PAGE_SIZE));
  const listed =
    page > pages ? [] : await posts.list(blog, user, filter, PAGE_SIZE, (page - 1) * PAGE_SIZE);
  const timeZone = timeZoneOf(app.site, blog);
  return app.buildPage('blog_posts', {
    ...(await blogParams(app, blog, translate('Posts'))),
    posts: listed.map((post) => ({
      ...post,
      date: formatDate(post.entry.created, 'datetime', timeZone),
    })),
    pager: pagerFor(app, page, pages),
    publishing: await statusOf(app, blog),
    views: VIEWS.map(({ key, label }) => ({
      label: translate(label),
      href: app.site.urls.to(blogPath(blog), { show: key }),
      isCurrent: key === shown,
    })),
  });
}

async function showRebuild(app: App, blog: Blog) {
  const publishing = await statusOf(app, blog);
  if (publishing.isPending && !publishing.error) app.response.setHeader('Refresh', '2');
  const params = await blogParams(app, blog, translate('Publishing'));
  return app.buildPage('blog_rebuild', { ...params, publishing });
}

async function startRebuild(app: App, blog: Blog) {
  await app.site.instanceOf(Blogs).touch(blog);
  return app.redirectTo(blogPath(blog, '/rebuild'));
}

export const postsModes: RunMode[] = [
  {
    name: 'blog_posts',
    paths: ['/blogs/:blog'],
    access: 'author',
    methods: { GET: inBlog('any', showPosts) },
  },
  {
    name: 'blog_rebuild',
    paths: ['/blogs/:blog/rebuild'],
    access: 'author',
    methods: { GET: inBlog('any', showRebuild), POST: inBlog('any', startRebuild) },
  },
];
