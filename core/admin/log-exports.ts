import { Readable } from 'node:stream';
import type { User } from '../accounts/user.ts';
import { isoTime } from '../context/clock.ts';
import { failed, failure, type Result } from '../errors/failure.ts';
import type { Language } from '../l10n/language.ts';
import { currentLanguage, translate } from '../l10n/translate.ts';
import { type LogFilter, searchLog } from '../log/log-search.ts';
import type { Rubric } from '../site/rubric.ts';
import { toCsv } from '../text/csv.ts';
import { xml } from '../text/xml.ts';
import type { App } from '../web/app.ts';
import type { RunMode } from '../web/run-modes.ts';
import { presentRecord, requestedFilter, type ShownRecord } from './log-records.ts';

declare module '../templates/template-callbacks.ts' {
  interface Templates {
    /** `feed_url` is there only on the page that follows making a link. */
    log_feed: { feed_url?: string };
  }
}

const CSV_BATCH = 1000;
const FEED_LENGTH = 50;

async function* csvChunks(
  site: Rubric,
  filter: LogFilter,
  language: Language,
): AsyncGenerator<string> {
  // The byte-order mark tells spreadsheets that the file is UTF-8.
  yield `\ufeff${toCsv([['time', 'level', 'class', 'category', 'user', 'ip', 'message']])}`;
  let records = await searchLog(site.db, filter, CSV_BATCH);
  while (records.length > 0) {
    yield toCsv(
      records.map((record) => [
        isoTime(record.created),
        record.level,
        record.class,
        record.category,
        record.username,
        record.ip,
        language.translate(record.message, record.params),
      ]),
    );
    records = await searchLog(site.db, { ...filter, beforeId: records.at(-1)?.id }, CSV_BATCH);
  }
}

function downloadCsv(app: App) {
  const filter = requestedFilter(app);
  if (failed(filter)) return filter;
  app.response.contentType = 'text/csv; charset=utf-8';
  app.response.setHeader('Content-Disposition', 'attachment; filename="activity-log.csv"');
  return Readable.from(csvChunks(app.site, filter, currentLanguage.get()));
}

function showFeedLink(app: App, feedUrl?: string) {
  const title = translate('Feed');
  app.addBreadcrumb(translate('Activity log'), app.site.urls.to('/admin/log'));
  app.addBreadcrumb(title);
  return app.buildPage('log_feed', { page_title: title, feed_url: feedUrl });
}

async function makeFeedLink(app: App) {
  const user = app.loggedInUser;
  const token = `${user.id}-${await app.site.codes.issue('log_feed', user)}`;
  return showFeedLink(app, app.site.urls.absolute('/admin/log.atom', { token }));
}

async function userOfToken(app: App): Promise<Result<User>> {
  const [, id, code = ''] = /^(\d{1,9})-(\w+)$/.exec(app.param('token') ?? '') ?? [];
  const user = id && (await app.site.users.byId(Number(id)));
  if (user && (await app.site.codes.isValid('log_feed', user, code))) return user;
  return failure('This page needs a valid token.').withStatus(403);
}

function feedEntry(site: Rubric, record: ShownRecord) {
  const summary = [record.levelLabel, record.classLabel, record.username, record.ip].filter(
    Boolean,
  );
  return xml(
    'entry',
    {},
    xml('id', {}, site.urls.absolute(`/admin/log#record-${record.id}`)),
    xml('title', {}, record.message),
    xml('updated', {}, isoTime(record.created)),
    xml('link', { href: site.urls.absolute(record.path ?? '/admin/log') }),
    xml('category', { term: record.level }),
    xml('summary', {}, summary.join(' · ')),
  );
}

async function sendFeed(app: App) {
  const { site } = app;
  const filter = requestedFilter(app);
  if (failed(filter)) return filter;
  const records = await searchLog(site.db, filter, FEED_LENGTH);
  app.response.contentType = 'application/atom+xml; charset=utf-8';
  return xml(
    'feed',
    { xmlns: 'http://www.w3.org/2005/Atom' },
    xml('id', {}, site.urls.absolute('/admin/log')),
    xml('title', {}, `${site.config.basename}: ${translate('Activity log')}`),
    xml('updated', {}, isoTime(records[0]?.created ?? 0)),
    xml('author', {}, xml('name', {}, site.config.basename)),
    ...records.map((record) => feedEntry(site, presentRecord(site, record))),
  ).toDocument();
}

export const logExportModes: RunMode[] = [
  { name: 'log_csv', paths: ['/log.csv'], access: 'admin', methods: { GET: downloadCsv } },
  {
    name: 'log_feed_link',
    paths: ['/log/feed'],
    access: 'admin',
    methods: { GET: (app) => showFeedLink(app), POST: makeFeedLink },
  },
  {
    name: 'log_feed',
    paths: ['/log.atom'],
    access: 'admin',
    session: false,
    authenticate: userOfToken,
    methods: { GET: sendFeed },
  },
];
