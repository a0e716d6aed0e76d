import {
  type App,
  failed,
  itemsetActionsFor,
  now,
  type Plugin,
  pagerFor,
  phrase,
  type Result,
  type RunMode,
  translate,
} from 'rubric-cms';
import { type Blog, Blogs, blogParams, blogPath, inBlog } from 'rubric-cms/plugins/weblog';
import { Commenters } from './commenters.ts';
import { Comments, type ListedComment } from './comments.ts';
import { Reception } from './reception.ts';
import type { Commenter, CommentStatus } from './storage.ts';

declare module 'rubric-cms' {
  interface Templates {
    list_comments: { blog: Blog; comments: ListedComment[] };
    list_commenter: { blog: Blog; commenters: Commenter[] };
    /** A part of other templates, which fires `template_source` only. */
    comments_menu: Record<string, unknown>;
  }
}

const PAGE_SIZE = 50;
const MOST_AT_ONCE = 5000;

const STATUSES: { status: CommentStatus; tab: string; action: string }[] = [
  { status: 'approved', tab: phrase('Published'), action: phrase('Publish') },
  { status: 'pending', tab: phrase('Waiting'), action: phrase('Hold for moderation') },
  { status: 'junk', tab: phrase('Junk'), action: phrase('Mark as junk') },
];

const STANDINGS: Record<Commenter['standing'], string> = {
  trusted: phrase('Trust'),
  banned: phrase('Ban'),
  none: phrase('Neither trust nor ban'),
};

function statusNamed(name: string | undefined): CommentStatus | undefined {
  return STATUSES.find(({ status }) => status === name)?.status;
}

function pageOf(app: App, total: number) {
  const pages = Math.max(1, Math.ceil(total / PAGE_SIZE));
  const page = Math.min(app.numberParam('page') ?? 1, pages);
  return { offset: (page - 1) * PAGE_SIZE, pager: pagerFor(app, page, pages) };
}

async function showComments(app: App, blog: Blog) {
  const comments = app.site.instanceOf(Comments);
  const counts = await comments.counts(blog, app.loggedInUser);
  const asked = statusNamed(app.param('show'));
  const shown = asked ?? (counts.has('pending') ? 'pending' : 'approved');
  const { offset, pager } = pageOf(app, counts.get(shown) ?? 0);
  const listed = await comments.list(blog, app.loggedInUser, shown, PAGE_SIZE, offset);
  const itemset = itemsetActionsFor(app, 'comment', `${blog.slug} ${shown} ${now()}`);
  return app.buildPage('list_comments', {
    ...(await blogParams(app, blog, translate('Comments'))),
    comments: listed.map((comment) => ({ ...comment, html: comments.htmlOf(comment) })),
    itemset: itemset && { ...itemset, actions: itemset.actions.filter(({ key }) => key !== shown) },
    is_open: app.site.instanceOf(Reception).isOpen(blog),
    pager,
    views: STATUSES.map(({ status, tab }) => ({
      label: translate(tab),
      count: counts.get(status) ?? 0,
      href: app.site.urls.to(blogPath(blog, '/comments'), { show: status }),
      isCurrent: status === shown,
    })),
  });
}

/** `query` has the time at which the list was shown, so that no later comment is acted on unseen. */
async function commentsListedBy(app: App, query: string): Promise<ListedComment[]> {
  const [slug = '', shown, shownAt] = query.split(' ');
  const blog = await app.site.instanceOf(Blogs).named(slug);
  const status = statusNamed(shown);
  if (failed(blog) || !status) return [];
  const comments = app.site.instanceOf(Comments);
  const listed = await comments.list(blog, app.loggedInUser, status, MOST_AT_ONCE, 0);
  return listed.filter(({ created }) => created <= Number(shownAt));
}

async function showCommenters(app: App, blog: Blog) {
  const commenters = app.site.instanceOf(Commenters);
  const { offset, pager } = pageOf(app, await commenters.count(blog));
  return app.buildPage('list_commenter', {
    ...(await blogParams(app, blog, translate('Commenters'))),
    commenters: await commenters.list(blog, PAGE_SIZE, offset),
    pager,
  });
}

const modes: RunMode[] = [
  {
    name: 'list_comments',
    paths: ['/blogs/:blog/comments'],
    access: 'author',
    methods: { GET: inBlog('any', showComments) },
  },
  {
    name: 'list_commenter',
    paths: ['/blogs/:blog/commenters'],
    access: 'author',
    methods: { GET: inBlog('manage', showCommenters) },
  },
];

/** Makes a service's result that of a bulk action, which goes back to its list. */
async function done(app: App, work: Promise<Result<true>>, count: number) {
  const outcome = await work;
  if (failed(outcome)) return outcome;
  app.session.addNotice(translate('[quant,_1,item was,items were] changed.', count));
}

function addBulkActions(plugin: Plugin): void {
  const comments = plugin.site.instanceOf(Comments);
  const commenters = plugin.site.instanceOf(Commenters);
  plugin.addObjectType('comment', {
    access: 'author',
    load: (app, ids) => comments.moderatedBy(app.loggedInUser, ids),
    loadAll: commentsListedBy,
  });
  plugin.addObjectType('commenter', {
    access: 'author',
    load: (app, ids) => commenters.managedBy(app.loggedInUser, ids),
  });
  for (const { status, action } of STATUSES) {
    plugin.addItemsetAction({
      type: 'comment',
      key: status,
      label: action,
      run: (app, { items }) => done(app, comments.setStatus(items, status), items.length),
    });
  }
  plugin.addItemsetAction({
    type: 'comment',
    key: 'delete',
    label: phrase('Delete'),
    run: (app, { items }) => done(app, comments.remove(items), items.length),
  });
  for (const standing of Object.keys(STANDINGS) as Commenter['standing'][]) {
    plugin.addItemsetAction({
      type: 'commenter',
      key: standing,
      label: STANDINGS[standing],
      run: (app, { items }) => done(app, commenters.setStanding(items, standing), items.length),
    });
  }
}

export function addModeration(plugin: Plugin): void {
  for (const mode of modes) plugin.addRunMode(mode);
  addBulkActions(plugin);
  plugin.addCallback('template_source.blog_layout', 5, (_callback, { template }) => {
    template.append('BLOG', 'MENU', '<MT_INCLUDE name="comments_menu">');
  });
}
