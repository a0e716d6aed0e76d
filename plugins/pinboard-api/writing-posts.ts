import { type App, failed, MINUTE, now, type Result } from 'rubric-cms';
import {
  ENTRY_LIMITS,
  Entries,
  type Entry,
  type EntryChanges,
  type Tag,
} from 'rubric-cms/plugins/rubric';
import {
  Bookmarks,
  isPrivateUnless,
  isSecretTag,
  linksOf,
  pinboardTags,
  readFlag,
  toPinboardPost,
} from 'rubric-cms/plugins/transfer';
import { DONE, FAILED, result, send } from './answers.ts';
import { timeParam, urlParam, wordsParam } from './parameters.ts';
import { hasLink } from './reading-posts.ts';

const CLOCK_TOLERANCE = 10 * MINUTE;

/** Clients read the outcome of a write from the body of an answer with status 200. */
export function sendOutcome(app: App, outcome: Result<unknown>): string {
  return send(app, failed(outcome) ? result(FAILED, outcome.message) : result(DONE));
}

/** The oldest first. There are several only where a site allows that. */
function entriesFor({ site, loggedInUser: user }: App, url: string): Promise<Entry[]> {
  const selection = { viewer: user, conditions: [linksOf(user), hasLink(url)] };
  return site
    .instanceOf(Bookmarks)
    .list(selection)
    .then((entries) => entries.reverse());
}

export async function addPost(app: App) {
  const url = urlParam(app);
  const title = app.param('description')?.trim();
  if (!url) return send(app, result('missing url'));
  if (!title) return send(app, result('must provide title'));

  const [existing] = await entriesFor(app, url);
  if (existing && readFlag(app.param('replace')) === false) {
    return send(app, result('item already exists'));
  }
  const fields = {
    title,
    ...readTexts(app.param('extended') ?? '', existing),
    tags: readTags(app, existing?.tags ?? []),
    created: readCreated(app) ?? existing?.created,
  };
  const entries = app.site.instanceOf(Entries);
  const saved = existing
    ? await entries.update(existing, fields)
    : await entries.create(app.loggedInUser, { ...fields, uri: url });
  return sendOutcome(app, saved);
}

/** A post has one text. It stands for the description or, where there is none, for the body. */
function readTexts(extended: string, existing?: Entry): EntryChanges {
  if (existing && toPinboardPost(existing).extended === extended) return {};
  const isBodyShown = Boolean(existing?.body && !existing.description);
  if (isBodyShown && extended) return { body: extended };
  const overflows = extended.length > ENTRY_LIMITS.description && !existing?.body;
  return overflows ? { description: null, body: extended } : { description: extended || null };
}

/** Without `shared`, an entry is as private as it was, so that nothing is published by omission. */
function readTags(app: App, current: Tag[]): Tag[] {
  const words = wordsParam(app, 'tags');
  const isNew = (word: string) => !current.some((tag) => pinboardTags.matches(tag, word));
  const addsSecret = words.some((word) => isSecretTag(word) && isNew(word));
  return pinboardTags.replace(current, words, {
    isPrivate: addsSecret || isPrivateUnless(app.param('shared')),
    isUnread: readFlag(app.param('toread')) ?? false,
  });
}

function readCreated(app: App): number | undefined {
  const time = timeParam(app, 'dt');
  return time !== undefined && time > now() + CLOCK_TOLERANCE ? now() : time;
}

export async function deletePost(app: App) {
  const url = urlParam(app);
  if (!url) return send(app, result('missing url'));
  const found = await entriesFor(app, url);
  if (found.length === 0) return send(app, result('item not found'));
  return sendOutcome(app, await app.site.instanceOf(Entries).trash(found));
}
