import { createReadStream } from 'node:fs';
import { readFile, stat } from 'node:fs/promises';
import { extname } from 'node:path';
import {
  type App,
  type Body,
  failed,
  findFile,
  lazyPackage,
  notFound,
  type Result,
  type RunMode,
} from 'rubric-cms';
import { blogFolder } from '../blogs/blog.ts';
import { isImageName, UPLOADS_FOLDER } from '../posts/uploads.ts';
import { blogOf } from './blog-access.ts';

const mimeTypes = lazyPackage<typeof import('mime-types')>('mime-types', import.meta);

/** Larger files are streamed, and go without an ETag. */
const LARGEST_BUFFERED = 1024 ** 2;

async function sendFile(app: App): Promise<Result<Body>> {
  const { site, request, response } = app;
  const blog = await blogOf(app);
  if (site.config.private_system || failed(blog)) return notFound();

  const folders = [blogFolder(site, blog.slug)];
  const path = app.param('path') ?? '';
  const index = findFile(folders, `${path.replace(/\/$/, '')}/index.html`.replace(/^\//, ''));
  // The pages' links are relative, and so work only from an address that ends in a slash.
  if (index && !request.path.endsWith('/')) {
    const below = path && `${path.split('/').map(encodeURIComponent).join('/')}/`;
    return app.redirect(site.urls.to(`/sites/${blog.slug}/${below}`), { status: 301 });
  }
  const file = index ?? findFile(folders, path);
  if (!file) return notFound();

  response.contentType = mimeTypes().contentType(extname(file)) || 'application/octet-stream';
  response.setHeader('Cache-Control', 'public, no-cache');
  response.setHeader('Vary', 'Accept-Encoding');
  if (path.startsWith(UPLOADS_FOLDER)) {
    response.setHeader('Content-Security-Policy', "default-src 'none'; sandbox");
    response.setHeader('Cross-Origin-Resource-Policy', 'cross-origin');
    if (!isImageName(path)) response.setHeader('Content-Disposition', 'attachment');
  }
  return (await stat(file)).size > LARGEST_BUFFERED ? createReadStream(file) : readFile(file);
}

export const siteFilesMode: RunMode = {
  name: 'blog_site',
  paths: ['/sites/:blog{/*path}'],
  access: 'anyone',
  session: false,
  methods: { GET: sendFile },
};
