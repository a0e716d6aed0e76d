// What the post form says about a link, both as it is built and, to its script, as a link is typed.

import { type App, failed, MINUTE, type Result, type RunMode, translate } from 'rubric-cms';
import { Entries } from '../entries/entries.ts';
import { fetchPageDetails, type PageDetails } from '../fetching/fetch-page.ts';
import { canonicalUri, hostOf } from '../links/canonical.ts';
import { EntrySearch } from '../queries/entry-search.ts';
import { Statistics } from '../queries/statistics.ts';
import { formatTag } from '../tags/tag-string.ts';
import { mergeTags } from '../tags/tags.ts';
import { requestedUri } from './post-fields.ts';

export interface LinkAdvice {
  /** Another entry of the user's for the same link, or for nearly the same. */
  duplicate?: { message: string; url: string };
  /** As they are typed, the likeliest first. */
  tags: string[];
}

const TAGS_SUGGESTED = 12;
const TAGS_PER_SOURCE = 5;
const ENTRIES_SAMPLED = 50;
const FETCH_LIMIT = { name: 'page details', attempts: 60, seconds: MINUTE };

/** `editedId` is the entry in the form, which is no duplicate of itself. */
export async function adviceOn(app: App, uri: string, editedId?: number): Promise<LinkAdvice> {
  return { duplicate: await duplicateOf(app, uri, editedId), tags: await suggestTags(app, uri) };
}

export async function duplicateOf(
  app: App,
  uri: string,
  editedId?: number,
): Promise<LinkAdvice['duplicate']> {
  if (uri === '') return undefined;
  const { site, loggedInUser: user } = app;
  const entries = site.instanceOf(Entries);
  const same = await entries.findByLink(user, uri);
  const other = same && same.id !== editedId ? same : await entries.findNearDuplicate(user, uri);
  if (!other || other.id === editedId) return undefined;
  const message =
    other === same
      ? translate('You already have this link, as “[_1]”.', other.title)
      : translate(
          'You already have a very similar link, as “[_1]”: [_2]',
          other.title,
          other.uri ?? '',
        );
  return { message, url: site.urls.to(`/edit/${other.id}`) };
}

/** Those that the link already has, those that the user gives to its site, and the user's usual. */
async function suggestTags(app: App, uri: string): Promise<string[]> {
  const { site, loggedInUser: user } = app;
  const host = hostOf(canonicalUri(uri)).replace(/^www\./, '');
  const usual = await site
    .instanceOf(Statistics)
    .topTags(user, { userId: user.id, limit: TAGS_SUGGESTED });
  const names = [
    ...(uri ? await tagsOfEntries(app, { uri }) : []),
    ...(host ? await tagsOfEntries(app, { site: host, user: user.name }) : []),
    ...usual.map((tag) => tag.name),
  ];
  const tags = names.map((name) => ({ name, value: null }));
  return mergeTags([], tags).slice(0, TAGS_SUGGESTED).map(formatTag);
}

async function tagsOfEntries(
  { site, user: viewer }: App,
  criteria: Record<string, string>,
): Promise<string[]> {
  const { ids } = await site.instanceOf(EntrySearch).match({
    criteria: new Map(Object.entries(criteria)),
    viewer,
    order: 'created',
    offset: 0,
    limit: ENTRIES_SAMPLED,
  });
  return site.instanceOf(Statistics).tagsAmong(ids, viewer, TAGS_PER_SOURCE);
}

export async function pageDetailsFor(app: App, uri: string): Promise<Result<PageDetails>> {
  const tooMany = await app.site.rateLimits.attempt(FETCH_LIMIT, String(app.loggedInUser.id));
  const details = tooMany ?? (await fetchPageDetails(app.site, uri));
  return failed(details) ? app.error('The page could not be read. [_1]', details.message) : details;
}

async function sendAdvice(app: App): Promise<string> {
  return app.json(await adviceOn(app, requestedUri(app) ?? '', app.numberParam('entryid')));
}

/** A page that cannot be read is an ordinary outcome of asking, and so no error status. */
async function sendPageDetails(app: App): Promise<string> {
  const details = await pageDetailsFor(app, requestedUri(app) ?? '');
  return app.json(failed(details) ? { problem: details.message } : details);
}

export const linkAdviceModes: RunMode[] = [
  { name: 'link_advice', paths: ['/post/advice'], access: 'author', methods: { GET: sendAdvice } },
  // It takes a POST, and so the magic token, because it makes the server visit another site.
  {
    name: 'page_details',
    paths: ['/post/details'],
    access: 'author',
    methods: { POST: sendPageDetails },
  },
];
