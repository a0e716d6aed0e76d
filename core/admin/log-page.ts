import { failed } from '../errors/failure.ts';
import { translate } from '../l10n/translate.ts';
import { LOG_LEVELS } from '../log/activity-log.ts';
import { searchLog } from '../log/log-search.ts';
import type { App } from '../web/app.ts';
import { currentUriWith } from '../web/paging.ts';
import type { RunMode } from '../web/run-modes.ts';
import { presentRecord, requestedFilter, type ShownRecord } from './log-records.ts';

declare module '../templates/template-callbacks.ts' {
  interface Templates {
    log: { records: ShownRecord[] };
  }
}

const PAGE_SIZE = 50;

async function showLog(app: App) {
  const { site, request } = app;
  const filter = requestedFilter(app);
  if (failed(filter)) return filter;
  const found = await searchLog(site.db, filter, PAGE_SIZE + 1);
  const records = found.slice(0, PAGE_SIZE).map((record) => presentRecord(site, record));
  const query = Object.fromEntries(request.query);

  return app.buildPage('log', {
    page_title: translate('Activity log'),
    records,
    query,
    levels: Object.entries(LOG_LEVELS).map(([key, { label }]) => ({
      key,
      label: translate(label),
    })),
    classes: site.activity.classes
      .entries()
      .map(({ key, item }) => ({ key, label: translate(item.label) })),
    older_url: found.length > PAGE_SIZE && currentUriWith(app, { before: records.at(-1)?.id }),
    newest_url: filter.beforeId && currentUriWith(app, { before: undefined }),
    csv_url: site.urls.to('/admin/log.csv', { ...query, before: undefined }),
    retention_days: site.config.log_retention_days,
  });
}

export const logMode: RunMode = {
  name: 'log',
  paths: ['/log'],
  access: 'admin',
  methods: { GET: showLog },
};
