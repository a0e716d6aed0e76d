import { isUtf8 } from 'node:buffer';
import { hash } from 'node:crypto';
import { mkdir, rm, writeFile } from 'node:fs/promises';
import { join, parse } from 'node:path';
import { notFound, Publisher, type Result, Service, type User } from 'rubric-cms';
import { type Blog, blogUrl, encodePath, publicationOf } from '../blogs/blog.ts';
import { weblogSettings } from '../blogs/settings.ts';
import type { Tables } from '../storage/tables.ts';
import { shorten, slugify } from './slugs.ts';

export interface Upload {
  name: string;
  size: number;
  userId: number | null;
  url: string;
  isImage: boolean;
}

export const UPLOADS_FOLDER = 'uploads/';

const IMAGES = ['png', 'jpg', 'gif', 'webp', 'avif'];
/** Nothing that a browser runs, so no HTML, SVG or XML. */
const ALLOWED = [
  ...IMAGES,
  ...['mp3', 'm4a', 'ogg', 'opus', 'flac', 'wav', 'mp4', 'webm'],
  ...['pdf', 'epub', 'zip', 'gz', 'odt', 'ods', 'odp', 'docx', 'xlsx', 'pptx', 'txt'],
];

export function isImageName(name: string): boolean {
  return IMAGES.includes(parse(name).ext.slice(1));
}

/** A blog's images and files. The originals are kept apart, and the publisher copies them. */
export class Uploads extends Service {
  get maxSize(): number {
    return this.site.settings.of(weblogSettings).max_upload_size;
  }

  /** The file's extension comes from its content, so any web server gives it a harmless type. */
  async add(blog: Blog, user: User, givenName: string, content: Buffer): Promise<Result<Upload>> {
    if (content.length === 0) return this.error('The file is empty.').forField('file');
    if (content.length > this.maxSize) {
      const refusal = this.error('The file is larger than [numf,_1] bytes.', this.maxSize);
      return refusal.withStatus(413).forField('file');
    }
    const extension = await extensionOf(givenName, content);
    if (!extension || !ALLOWED.includes(extension)) {
      const refusal = this.error('The file is none of these kinds: [_1]', ALLOWED.join(', '));
      return refusal.withStatus(415).forField('file');
    }

    const stem = shorten(slugify(parse(givenName).name)) || 'file';
    const name = `${stem}-${hash('sha256', content).slice(0, 12)}.${extension}`;
    await mkdir(this.folderOf(blog), { recursive: true });
    await writeFile(join(this.folderOf(blog), name), content);
    const row = { blog_id: blog.id, user_id: user.id, name, size: content.length };
    await this.site.db.transaction(async () => {
      const insert = this.#query.insertInto('blog_uploads').values(row);
      await insert.onConflict((conflict) => conflict.doNothing()).execute();
      await this.#republish(blog, name);
    });
    return this.#toUpload(blog, row);
  }

  /** Newest first: all of the blog's, or those with these names. */
  async list(blog: Blog, names?: string[]): Promise<Upload[]> {
    if (names?.length === 0) return [];
    const all = this.#query.selectFrom('blog_uploads').selectAll().where('blog_id', '=', blog.id);
    const rows = await (names ? all.where('name', 'in', names) : all)
      .orderBy('id', 'desc')
      .execute();
    return rows.map((row) => this.#toUpload(blog, row));
  }

  remove(blog: Blog, name: string): Promise<Result<true>> {
    return this.site.db.transaction(async () => {
      const removed = await this.#query
        .deleteFrom('blog_uploads')
        .where('blog_id', '=', blog.id)
        .where('name', '=', name)
        .returning('id')
        .executeTakeFirst();
      if (!removed) return this.fail(notFound());
      await this.#republish(blog, name);
      await this.site.db.afterCommit(() => rm(join(this.folderOf(blog), name), { force: true }));
      return true;
    });
  }

  folderOf(blog: Blog): string {
    return join(this.site.dataDir, 'uploads', String(blog.id));
  }

  #republish(blog: Blog, name: string): Promise<void> {
    return this.site.instanceOf(Publisher).markStale(publicationOf(blog), [`upload ${name}`]);
  }

  #toUpload(blog: Blog, { name, size, user_id }: Omit<Tables['blog_uploads'], 'id'>): Upload {
    const url = blogUrl(this.site, blog) + encodePath(UPLOADS_FOLDER + name);
    return { name, size, userId: user_id, url, isImage: isImageName(name) };
  }

  get #query() {
    return this.site.db.query<Tables>();
  }
}

async function extensionOf(givenName: string, content: Buffer): Promise<string | undefined> {
  const { fileTypeFromBuffer } = await import('file-type');
  const detected = await fileTypeFromBuffer(content).catch(() => undefined);
  const isText = /\.(txt|md|csv)$/i.test(givenName) && isUtf8(content) && !content.includes(0);
  return detected?.ext ?? (isText ? 'txt' : undefined);
}
