import {
  type App,
  failed,
  failure,
  notFound,
  type Result,
  type Rubric,
  type RunMode,
  translate,
} from 'rubric-cms';
import type { Blog } from '../blogs/blog.ts';
import { Members } from '../blogs/members.ts';
import { type Upload, Uploads } from '../posts/uploads.ts';
import { blogParams, blogPath, inBlog } from './blog-access.ts';

declare module 'rubric-cms' {
  interface Templates {
    blog_files: { blog: Blog; uploads: Upload[] };
  }
}

export function largestFormWithFile(site: Rubric): number {
  return site.instanceOf(Uploads).maxSize + site.config.max_request_size;
}

/** Stores the form's `file`. */
export async function receiveUpload(app: App, blog: Blog): Promise<Result<Upload>> {
  const file = app.request.file('file');
  if (!file?.name) return failure('Choose a file first.').forField('file');
  const content = Buffer.from(await file.arrayBuffer());
  return app.site.instanceOf(Uploads).add(blog, app.loggedInUser, file.name, content);
}

async function showFiles(app: App, blog: Blog) {
  const params = await blogParams(app, blog, translate('Files'));
  return app.buildPage('blog_files', {
    ...params,
    uploads: await app.site.instanceOf(Uploads).list(blog),
  });
}

async function removeFile(app: App, blog: Blog, name: string): Promise<Result<true>> {
  const uploads = app.site.instanceOf(Uploads);
  const [upload] = await uploads.list(blog, [name]);
  if (!upload) return notFound();
  const { manage } = await app.site.instanceOf(Members).rightsOf(blog, app.loggedInUser);
  const isAllowed = manage || upload.userId === app.loggedInUser.id;
  return isAllowed
    ? uploads.remove(blog, name)
    : failure('Your account may not do this.').withStatus(403);
}

async function changeFiles(app: App, blog: Blog) {
  const name = app.param('remove');
  const changed = await (name ? removeFile(app, blog, name) : receiveUpload(app, blog));
  if (failed(changed)) return changed;
  const notice = name ? translate('The file is deleted.') : translate('The file is uploaded.');
  return app.redirectTo(blogPath(blog, '/files'), notice);
}

export function filesMode(site: Rubric): RunMode {
  return {
    name: 'blog_files',
    paths: ['/blogs/:blog/files'],
    access: 'author',
    maxBodySize: largestFormWithFile(site),
    methods: { GET: inBlog('any', showFiles), POST: inBlog('any', changeFiles) },
  };
}
