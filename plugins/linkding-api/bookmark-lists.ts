import { type App, failed, failure, type RawBuilder, type Result, sql } from 'rubric-cms';
import { Entries, EntrySearch, SYSTEM_TAGS, visibleTo } from 'rubric-cms/plugins/rubric';
import {
  Bookmarks,
  type Condition,
  linksOf,
  parseTime,
  type Selection,
  taggedWith,
} from 'rubric-cms/plugins/transfer';
import { toBookmarks } from './bookmark-json.ts';
import { requestedPage, sendPage } from './protocol.ts';
import { toSiteSearch } from './search-syntax.ts';

export const ORDERS = new Map<string, RawBuilder<unknown>>([
  ['added_asc', sql`created, id`],
  ['added_desc', sql`created desc, id desc`],
  ['modified_asc', sql`modified, id`],
  ['modified_desc', sql`modified desc, id desc`],
  ['title_asc', sql`lower(title), id`],
  ['title_desc', sql`lower(title) desc, id desc`],
]);

const SINCE_COLUMNS = { added_since: 'created', modified_since: 'modified' };

const isArchived = taggedWith([{ name: SYSTEM_TAGS.archived, value: null }]);
const isUnread = taggedWith([{ name: SYSTEM_TAGS.unread, value: null }]);
const isShared = visibleTo(undefined);

export function listActive(app: App) {
  return list(app, [linksOf(app.loggedInUser), sql`not ${isArchived}`]);
}

export function listArchived(app: App) {
  return list(app, [linksOf(app.loggedInUser), isArchived]);
}

/** Everyone's public links, or those of the `user`. */
export async function listShared(app: App) {
  const name = app.param('user');
  const ownerId = name && ((await app.site.users.byName(name))?.id ?? -1);
  const byOwner = ownerId ? [sql`user_id = ${ownerId}`] : [];
  return list(app, [isShared, sql`listed and uri is not null`, ...byOwner]);
}

async function list(app: App, conditions: Condition[]) {
  const { site, user: viewer } = app;
  const filters = readFilters(app);
  if (failed(filters)) return filters;
  const order = ORDERS.get(app.param('sort') ?? '');
  const found = await findPage(app, { viewer, conditions: [...conditions, ...filters], order });
  if (failed(found)) return found;
  const entries = await site.instanceOf(Entries).getMany(found.ids, viewer);
  return sendPage(app, found.count, await toBookmarks(site, entries, viewer?.id));
}

function readFilters(app: App): Result<Condition[]> {
  const filters: Condition[] = [];
  for (const [name, condition] of Object.entries({ unread: isUnread, shared: isShared })) {
    if (app.param(name) === 'yes') filters.push(condition);
    if (app.param(name) === 'no') filters.push(sql`not (${condition})`);
  }
  for (const [name, column] of Object.entries(SINCE_COLUMNS)) {
    const text = app.param(name);
    if (!text) continue;
    const time = parseTime(text);
    if (time === undefined) return failure('This is not a valid date.').forField(name);
    filters.push(sql`${sql.ref(column)} >= ${time}`);
  }
  return filters;
}

async function findPage(app: App, selection: Selection) {
  const bookmarks = app.site.instanceOf(Bookmarks);
  const { offset, limit } = requestedPage(app);
  const search = app.param('q')?.trim();
  if (!search) {
    const ids = await bookmarks.ids({ ...selection, offset, limit });
    return { count: await bookmarks.count(selection), ids };
  }
  // The site's search decides what matches, and the selection decides the order.
  const { terms, ids: matches } = await app.site.instanceOf(EntrySearch).match({
    criteria: new Map([['q', await toSiteSearch(app, search)]]),
    viewer: selection.viewer,
    order: 'created',
    offset: 0,
    limit: Number.MAX_SAFE_INTEGER,
  });
  if (terms.some(({ clause }) => !clause)) return failure('The search is too long.').forField('q');
  const isMatch = new Set(matches);
  const ids = (await bookmarks.ids(selection)).filter((id) => isMatch.has(id));
  return { count: ids.length, ids: ids.slice(offset, offset + limit) };
}
