import { type App, failed, pagerFor, type Result, type RunMode, translate } from 'rubric-cms';
import { DAYS_IN_TRASH, Trash } from '../entries/trash.ts';
import type { Entry } from '../storage/entry.ts';
import { goOn } from './requested-entry.ts';

declare module 'rubric-cms' {
  interface Templates {
    /** An entry's `modified` is when it was deleted. */
    trash: { entries: Entry[]; count: number };
  }
}

const PER_PAGE = 50;

async function showTrash(app: App) {
  const page = app.numberParam('page') ?? 1;
  const { count, entries } = await app.site
    .instanceOf(Trash)
    .list(app.loggedInUser, (page - 1) * PER_PAGE, PER_PAGE);
  return app.buildPage('trash', {
    page_title: translate('Trash'),
    entries,
    count,
    days: DAYS_IN_TRASH,
    pager: pagerFor(app, page, Math.max(1, Math.ceil(count / PER_PAGE))),
  });
}

/** Restores one entry by its id or, for an undo, all that were deleted together. */
async function restore(app: App) {
  const trash = app.site.instanceOf(Trash);
  const deletion = app.param('deletion');
  const count = deletion
    ? await trash.undo(app.loggedInUser, deletion)
    : await trash.restore(app.loggedInUser, app.numberParam('id') ?? 0);
  if (failed(count)) return count;
  if (count === 0) return app.error('That is not in your trash.').withStatus(404);
  return goOn(app, translate('[quant,_1,entry was,entries were] restored.', count));
}

async function remove(app: App) {
  const count = await app.site
    .instanceOf(Trash)
    .remove(app.loggedInUser, app.numberParam('id') ?? 0);
  return count === 0
    ? app.error('That is not in your trash.').withStatus(404)
    : afterRemoval(app, count);
}

async function empty(app: App) {
  return afterRemoval(app, await app.site.instanceOf(Trash).empty(app.loggedInUser));
}

function afterRemoval(app: App, count: Result<number>): Result<string> {
  if (failed(count)) return count;
  return app.redirectTo('/trash', translate('[quant,_1,entry was,entries were] deleted.', count));
}

const access = 'author';

export const trashModes: RunMode[] = [
  { name: 'trash', paths: ['/trash'], access, methods: { GET: showTrash } },
  { name: 'trash_restore', paths: ['/trash/restore'], access, methods: { POST: restore } },
  { name: 'trash_remove', paths: ['/trash/remove'], access, methods: { POST: remove } },
  { name: 'trash_empty', paths: ['/trash/empty'], access, methods: { POST: empty } },
];
