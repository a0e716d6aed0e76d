import { type App, DAY, FailureError, failure, isoTime, sql, xml } from 'rubric-cms';
import { canonicalUri, type Entry, tagKey, uriHash } from 'rubric-cms/plugins/rubric';
import {
  Bookmarks,
  type Condition,
  linksOf,
  pinboardTags,
  type Selection,
  taggedWith,
  toPinboardPost,
} from 'rubric-cms/plugins/transfer';
import { type Answer, postElement, send, sendAllPosts } from './answers.ts';
import { LastChange } from './last-change.ts';
import { countParam, timeParam, urlParam, wordsParam } from './parameters.ts';

const RECENT = { usual: 15, most: 100 };
/** Pinboard itself takes three. */
const MAX_FILTER_TAGS = 20;
const SUGGESTIONS = { sources: 200, most: 20 };

const dateOf = (time: number) => isoTime(time).slice(0, 10);

/** The user's links that have every tag of the `tag` parameter, and meet these conditions. */
async function select(app: App, ...conditions: Condition[]): Promise<Selection> {
  const { site, loggedInUser: user } = app;
  const words = wordsParam(app, 'tag');
  if (words.length > MAX_FILTER_TAGS) {
    throw new FailureError(failure('At most [_1] tags can be asked for.', MAX_FILTER_TAGS));
  }
  const tagged: Condition[] = [];
  for (const word of words) {
    tagged.push(taggedWith(await site.instanceOf(Bookmarks).tagsSpelled(user, pinboardTags, word)));
  }
  return { viewer: user, conditions: [linksOf(user), ...tagged, ...conditions] };
}

/** An imported link is stored as it came, which may not be canonical. */
export function hasLink(url: string): Condition {
  return sql`uri_hash in (${uriHash(url)}, ${uriHash(canonicalUri(url))})`;
}

function postList(app: App, entries: Entry[], time: number, dt: string): Answer {
  const user = app.loggedInUser.name;
  return {
    json: { date: isoTime(time), user, posts: entries.map(toPinboardPost) },
    xml: xml('posts', { user, dt }, ...entries.map(postElement)),
  };
}

export async function lastUpdate(app: App) {
  const time = isoTime(await app.site.instanceOf(LastChange).report(app.loggedInUser));
  return send(app, { json: { update_time: time }, xml: xml('update', { time }) });
}

/** The posts of one link or one day. The default is the day of the newest. */
export async function getPosts(app: App) {
  const bookmarks = app.site.instanceOf(Bookmarks);
  const url = urlParam(app);
  const selection = await select(app, ...(url ? [hasLink(url)] : []));
  const [newest] = await bookmarks.list({ ...selection, limit: 1 });
  const asked = timeParam(app, 'dt');
  const time = asked ?? newest?.created ?? app.loggedInUser.created;
  if (asked !== undefined || !url) {
    const dayStart = Math.floor(time / DAY) * DAY;
    selection.conditions.push(sql`created >= ${dayStart} and created < ${dayStart + DAY}`);
  }
  const entries = await bookmarks.list(selection);
  return send(app, postList(app, entries, entries[0]?.created ?? time, dateOf(time)));
}

export async function recentPosts(app: App) {
  const limit = Math.min(countParam(app, 'count') ?? RECENT.usual, RECENT.most);
  const entries = await app.site.instanceOf(Bookmarks).list({ ...(await select(app)), limit });
  const time = entries[0]?.created ?? app.loggedInUser.created;
  return send(app, postList(app, entries, time, isoTime(time)));
}

export async function allPosts(app: App) {
  const [from, to] = [timeParam(app, 'fromdt'), timeParam(app, 'todt')];
  const selection = await select(app);
  if (from !== undefined) selection.conditions.push(sql`created >= ${from}`);
  if (to !== undefined) selection.conditions.push(sql`created <= ${to}`);
  const page = { offset: countParam(app, 'start'), limit: countParam(app, 'results') };
  return sendAllPosts(app, app.site.instanceOf(Bookmarks).batches({ ...selection, ...page }));
}

export async function postDates(app: App) {
  const times = await app.site.instanceOf(Bookmarks).times(await select(app));
  const days = [...Map.groupBy(times, dateOf)].map(([date, all]) => ({ date, count: all.length }));
  const heading = { user: app.loggedInUser.name, tag: wordsParam(app, 'tag').join(' ') };
  return send(app, {
    json: { ...heading, dates: Object.fromEntries(days.map(({ date, count }) => [date, count])) },
    xml: xml('dates', heading, ...days.map((day) => xml('date', day))),
  });
}

/** Popular tags are those that others show on the link. Recommended ones are the user's own among all. */
export async function suggestTags(app: App) {
  const { site, loggedInUser: user } = app;
  const bookmarks = site.instanceOf(Bookmarks);
  const entries = await bookmarks.list({
    viewer: user,
    conditions: [hasLink(urlParam(app)), sql`listed or user_id = ${user.id}`],
    limit: SUGGESTIONS.sources,
  });
  const used = await bookmarks.tagsOf(user, pinboardTags);
  const ownKeys = new Set(used.map(({ word }) => tagKey(word)));
  const popular = commonWords(entries.filter((entry) => entry.userId !== user.id));
  const recommended = commonWords(entries).filter((word) => ownKeys.has(tagKey(word)));
  const elements = Object.entries({ popular, recommended }).flatMap(([name, words]) =>
    words.map((word) => xml(name, {}, word)),
  );
  return send(app, {
    json: [{ popular }, { recommended }],
    xml: xml('suggested', {}, ...elements),
  });
}

function commonWords(entries: Entry[]): string[] {
  const words = entries.flatMap((entry) => pinboardTags.spellAll(entry.tags));
  const groups = [...Map.groupBy(words, tagKey).values()].sort((a, b) => b.length - a.length);
  return groups.slice(0, SUGGESTIONS.most).map(([first]) => first as string);
}
