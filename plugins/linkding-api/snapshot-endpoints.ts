import { isUtf8 } from 'node:buffer';
import { type App, failed, failure, notFound, translate } from 'rubric-cms';
import { OwnBookmarks } from './own-bookmarks.ts';
import { created } from './protocol.ts';
import { Snapshots } from './snapshots.ts';

export const MAX_SNAPSHOT_BYTES = 32 * 1024 ** 2;

/** A snapshot is another site's page. It gets an origin of its own, no script and no network. */
const SNAPSHOT_POLICY =
  "sandbox; default-src 'none'; style-src 'unsafe-inline' data:; img-src data:; font-src data:; frame-ancestors 'none'";

export async function receiveSnapshot(app: App) {
  const { site, loggedInUser: user } = app;
  const url = app.param('url')?.trim();
  const file = app.request.file('file');
  if (!url || !file) {
    const missing = failure('This field is missing, or its value is not valid.');
    return missing.forField(url ? 'file' : 'url');
  }
  const content = Buffer.from(await file.arrayBuffer());
  if (!isUtf8(content)) return failure('The file is not HTML in UTF-8.').forField('file');

  const bookmarks = site.instanceOf(OwnBookmarks);
  const entry =
    (await bookmarks.findByUrl(user, url)) ??
    (await bookmarks.save(user, { url }, { scrape: true }));
  if (failed(entry)) return entry;
  await site.instanceOf(Snapshots).store(entry.id, content.toString());
  return created(app, { message: translate('Saved.') });
}

export async function showSnapshot(app: App) {
  const { site, loggedInUser: user } = app;
  const entry = await site.instanceOf(OwnBookmarks).get(app.numberParam('id'), user);
  const html = failed(entry) ? undefined : await site.instanceOf(Snapshots).read(entry.id);
  if (html === undefined) return notFound();
  app.response.setHeader('Content-Security-Policy', SNAPSHOT_POLICY);
  return Buffer.from(html);
}
