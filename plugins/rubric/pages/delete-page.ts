import { type App, failed, type RunMode, translate } from 'rubric-cms';
import { Entries } from '../entries/entries.ts';
import type { Entry } from '../storage/entry.ts';
import { goOn, requestedOwnEntry } from './post-page.ts';

declare module 'rubric-cms' {
  interface Templates {
    delete: { entry: Entry };
  }
}

async function confirmDeletion(app: App) {
  const entry = await requestedOwnEntry(app);
  if (failed(entry)) return entry;
  const page_title = translate('Delete this entry?');
  return app.buildPage('delete', { page_title, entry, then_goto: app.param('then_goto') });
}

async function deleteEntry(app: App) {
  const entry = await requestedOwnEntry(app);
  if (failed(entry)) return entry;
  const removed = await app.site.instanceOf(Entries).remove([entry]);
  return failed(removed)
    ? removed
    : goOn(app, translate('[quant,_1,entry was,entries were] deleted.', 1));
}

export const deleteMode: RunMode = {
  name: 'delete',
  paths: ['/delete{/:id}'],
  access: 'author',
  methods: { GET: confirmDeletion, POST: deleteEntry },
};
