// Which of the user's entries a request is about, and where to go when it is done.

import { type App, notFound, type Result } from 'rubric-cms';
import { Entries } from '../entries/entries.ts';
import type { Entry } from '../storage/entry.ts';
import { userPath } from './entry-view.ts';
import { requestedUri } from './post-fields.ts';

/** The user's entry that the request names by id, if it names one. */
export async function namedEntry(app: App): Promise<Result<Entry | undefined>> {
  const param = ['id', 'entryid'].find((name) => app.param(name));
  if (!param) return undefined;
  return app.site.instanceOf(Entries).getOwn(app.numberParam(param), app.loggedInUser);
}

/** The entry that posting this link would update. */
export async function entryWithLink(
  app: App,
  uri: string | null | undefined,
): Promise<Entry | undefined> {
  const entries = app.site.instanceOf(Entries);
  return uri && entries.settings.one_entry_per_link
    ? entries.findByLink(app.loggedInUser, uri)
    : undefined;
}

/** The user's entry that `/edit` or `/delete` names, by id or by link. */
export async function requestedOwnEntry(app: App): Promise<Result<Entry>> {
  const uri = requestedUri(app);
  const byLink = () =>
    uri ? app.site.instanceOf(Entries).findByLink(app.loggedInUser, uri) : undefined;
  return (await namedEntry(app)) ?? (await byLink()) ?? notFound();
}

/** Redirects to `then_goto` if that is within the site, and otherwise to the user's entries. */
export function goOn(app: App, ...notices: string[]): string {
  const { urls } = app.site;
  for (const notice of notices) app.session.addNotice(notice);
  return app.redirect(
    urls.withinSite(app.param('then_goto')) ?? urls.to(userPath(app.loggedInUser.name)),
  );
}
