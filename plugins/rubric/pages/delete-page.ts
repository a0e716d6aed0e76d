import { type App, failed, type Result, type RunMode, randomToken, translate } from 'rubric-cms';
import { Entries } from '../entries/entries.ts';
import { DAYS_IN_TRASH } from '../entries/trash.ts';
import type { Entry } from '../storage/entry.ts';
import { goOn, requestedOwnEntry } from './requested-entry.ts';

declare module 'rubric-cms' {
  interface Templates {
    delete: { entry: Entry };
  }
}

const LAST_DELETION = 'last_deletion';

/** Moves entries to the trash, and has the next page offer to undo that. */
export async function trashWithUndo(app: App, entries: Entry[]): Promise<Result<undefined>> {
  const deletion = randomToken();
  const count = await app.site.instanceOf(Entries).trash(entries, deletion);
  if (failed(count)) return count;
  app.session.set(LAST_DELETION, { deletion, count });
  return undefined;
}

/** What the `undo_notice` template shows, once. */
export function takeLastDeletion(app: App): unknown {
  const last = app.session.get(LAST_DELETION);
  if (last) app.session.delete(LAST_DELETION);
  return last;
}

async function confirmDeletion(app: App) {
  const entry = await requestedOwnEntry(app);
  if (failed(entry)) return entry;
  return app.buildPage('delete', {
    page_title: translate('Delete this entry?'),
    entry,
    days: DAYS_IN_TRASH,
    then_goto: app.param('then_goto'),
  });
}

async function deleteEntry(app: App) {
  const entry = await requestedOwnEntry(app);
  if (failed(entry)) return entry;
  return (await trashWithUndo(app, [entry])) ?? goOn(app);
}

export const deleteMode: RunMode = {
  name: 'delete',
  paths: ['/delete{/:id}'],
  access: 'author',
  methods: { GET: confirmDeletion, POST: deleteEntry },
};
