import {
  type App,
  type Body,
  failed,
  failure,
  formatDate,
  type ModeHandler,
  type Result,
  type Rubric,
  type RunMode,
  translate,
} from 'rubric-cms';
import { type Blog, timeZoneOf } from '../blogs/blog.ts';
import { editConflict, type Post, Posts } from '../posts/posts.ts';
import { type Revision, Revisions } from '../posts/revisions.ts';
import { Uploads } from '../posts/uploads.ts';
import { Announcer } from '../publishing/announcer.ts';
import { Theme } from '../publishing/theme.ts';
import { WeblogPublisher } from '../publishing/weblog-publisher.ts';
import { blogParams, blogPath, inBlog } from './blog-access.ts';
import { type EditorFields, fieldsOf, sentFields, toChanges, withUpload } from './editor-fields.ts';
import { largestFormWithFile, receiveUpload } from './files-page.ts';

declare module 'rubric-cms' {
  interface Templates {
    blog_editor: { blog: Blog; post?: Post; fields: EditorFields };
    blog_revisions: { blog: Blog; post: Post; revisions: Revision[] };
  }
}

type PostHandler = (app: App, blog: Blog, post: Post) => Promise<Result<Body>>;

function withPost(handler: PostHandler): ModeHandler {
  return inBlog('write', async (app, blog) => {
    const post = await app.site
      .instanceOf(Posts)
      .getOwn(blog, app.numberParam('id'), app.loggedInUser);
    return failed(post) ? post : handler(app, blog, post);
  });
}

/** A form that comes back keeps the version that it was opened with, until its author is told of a newer. */
function versionFor(app: App, post?: Post): string | undefined {
  const wasTold = app.failure?.message === editConflict().message;
  return (!wasTold && app.request.form.get('version')) || post?.version;
}

async function showEditor(app: App, blog: Blog, post?: Post, fields = fieldsOf(app, blog, post)) {
  const filters = app.site.textFilters.registry.entries().map(({ key, item: { label, docs } }) => ({
    key,
    label: translate(label),
    docs: docs?.startsWith('/') ? app.site.urls.to(docs) : docs,
  }));
  const isInstalled = filters.some(({ key }) => key === fields.markup);
  return app.buildPage('blog_editor', {
    ...(await blogParams(app, blog, post ? translate('Edit the post') : translate('New post'))),
    post,
    fields,
    version: versionFor(app, post),
    is_draft: !post || post.entry.status === 'draft',
    is_unsaved: !app.request.isSafe,
    max_upload_size: app.site.instanceOf(Uploads).maxSize,
    unsent_pings: post && (await app.site.instanceOf(Announcer).needsPing(post)),
    time_zone: timeZoneOf(app.site, blog),
    text_filters: isInstalled
      ? filters
      : [...filters, { key: fields.markup, label: fields.markup }],
  });
}

async function submitEditor(app: App, blog: Blog, post?: Post): Promise<Result<Body>> {
  const action = app.param('action');
  const fields = sentFields(app, fieldsOf(app, blog, post));
  if (action === 'attach' || app.request.file('file')?.size) {
    const upload = await receiveUpload(app, blog);
    if (failed(upload)) return upload;
    fields.body = withUpload(fields, upload);
    // If the save is refused, the form comes back with the link in it.
    app.request.form.set('body', fields.body);
    if (action === 'attach') return showEditor(app, blog, post, fields);
  }

  const changes = toChanges(app, blog, fields, action === 'draft' ? 'draft' : 'published', post);
  if (failed(changes)) return changes;
  if (action === 'preview') {
    const stylesheet = app.site.urls.to(blogPath(blog, '/style.css'));
    const details = { ...changes, wantedSlug: null };
    const publisher = app.site.instanceOf(WeblogPublisher);
    return publisher.preview(blog, app.loggedInUser, changes.entry, details, stylesheet);
  }
  if (action !== 'draft' && action !== 'publish') return failure('That action is not available.');

  const edit = { ...changes, version: app.param('version') };
  const saved = await app.site.instanceOf(Posts).save(blog, app.loggedInUser, edit, post?.entry.id);
  if (failed(saved)) return saved;
  return app.redirectTo(blogPath(blog, `/edit/${saved.entry.id}`), noticeFor(app, blog, saved));
}

function noticeFor(app: App, blog: Blog, { entry, isPublic }: Post): string {
  if (entry.status === 'draft') return translate('The draft is saved.');
  if (entry.status === 'scheduled') {
    const date = formatDate(entry.created, 'datetime', timeZoneOf(app.site, blog));
    return translate('The post will be published on [_1].', date);
  }
  return isPublic
    ? translate('The post is published.')
    : translate('The post is saved. It is private or unlisted, so the blog does not show it.');
}

async function showRevisions(app: App, blog: Blog, post: Post) {
  const params = await blogParams(app, blog, translate('Revisions'));
  const revisions = await app.site.instanceOf(Revisions).of(post.entry);
  return app.buildPage('blog_revisions', { ...params, post, revisions });
}

async function restoreRevision(app: App, blog: Blog, { entry }: Post) {
  const restored = await app.site.instanceOf(Revisions).restore(entry, app.numberParam('revision'));
  if (failed(restored)) return restored;
  return app.redirectTo(
    blogPath(blog, `/edit/${entry.id}`),
    translate('The revision is restored.'),
  );
}

/** A preview cannot count on the published one: the site may be private, or hosted elsewhere. */
async function sendStylesheet(app: App, blog: Blog) {
  const { stylesheet } = await Theme.load(app.site, blog);
  app.response.contentType = 'text/css; charset=utf-8';
  return stylesheet;
}

export function editorModes(site: Rubric): RunMode[] {
  const maxBodySize = largestFormWithFile(site);
  return [
    {
      name: 'blog_write',
      paths: ['/blogs/:blog/write'],
      access: 'author',
      maxBodySize,
      methods: { GET: inBlog('write', showEditor), POST: inBlog('write', submitEditor) },
    },
    {
      name: 'blog_edit',
      paths: ['/blogs/:blog/edit/:id'],
      access: 'author',
      maxBodySize,
      methods: { GET: withPost(showEditor), POST: withPost(submitEditor) },
    },
    {
      name: 'blog_revisions',
      paths: ['/blogs/:blog/revisions/:id'],
      access: 'author',
      methods: { GET: withPost(showRevisions), POST: withPost(restoreRevision) },
    },
    {
      name: 'blog_style',
      paths: ['/blogs/:blog/style.css'],
      access: 'author',
      methods: { GET: inBlog('any', sendStylesheet) },
    },
  ];
}
