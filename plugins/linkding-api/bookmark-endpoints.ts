import { type App, failed, type ModeHandler, type Result } from 'rubric-cms';
import type { Entry } from 'rubric-cms/plugins/rubric';
import { toBookmarks } from './bookmark-json.ts';
import { OwnBookmarks } from './own-bookmarks.ts';
import { describePage } from './page-details.ts';
import { created, noContent, readBody } from './protocol.ts';
import { bookmarkChanges, newBookmark } from './schemas.ts';

const bookmarksOf = (app: App) => app.site.instanceOf(OwnBookmarks);

async function jsonOf(app: App, entry: Entry) {
  return (await toBookmarks(app.site, [entry], app.user?.id))[0];
}

/** Gives a handler the user's bookmark that the path names. */
function withBookmark(handler: (app: App, entry: Entry) => Promise<Result<string>>): ModeHandler {
  return async (app) => {
    const entry = await bookmarksOf(app).get(app.numberParam('id'), app.loggedInUser);
    return failed(entry) ? entry : handler(app, entry);
  };
}

export async function createBookmark(app: App) {
  const sent = readBody(app, newBookmark);
  if (failed(sent)) return sent;
  // The parameter has no value: to be there is its meaning.
  const scrape = !app.request.query.has('disable_scraping');
  const saved = await bookmarksOf(app).save(app.loggedInUser, sent, { scrape });
  return failed(saved) ? saved : created(app, await jsonOf(app, saved));
}

export async function checkUrl(app: App) {
  const url = app.param('url') ?? '';
  const entry = url ? await bookmarksOf(app).findByUrl(app.loggedInUser, url) : undefined;
  // Only those who may save a link may have the server fetch one.
  const page = url && app.can('author') ? await describePage(app.site, url) : undefined;
  return app.json({
    bookmark: entry ? await jsonOf(app, entry) : null,
    metadata: {
      url,
      title: page?.title || null,
      description: page?.description || null,
      preview_image: null,
    },
    auto_tags: [],
  });
}

export const getBookmark = withBookmark(async (app, entry) => app.json(await jsonOf(app, entry)));

export const updateBookmark = withBookmark(async (app, entry) => {
  const sent = readBody(app, bookmarkChanges);
  const saved = failed(sent) ? sent : await bookmarksOf(app).update(entry, sent);
  return failed(saved) ? saved : app.json(await jsonOf(app, saved));
});

export const deleteBookmark = withBookmark(async (app, entry) => {
  const removed = await bookmarksOf(app).remove(entry);
  return failed(removed) ? removed : noContent(app);
});

export function setArchived(isArchived: boolean): ModeHandler {
  return withBookmark(async (app, entry) => {
    const saved = await bookmarksOf(app).update(entry, { is_archived: isArchived });
    return failed(saved) ? saved : noContent(app);
  });
}
