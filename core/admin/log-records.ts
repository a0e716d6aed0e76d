import { DAY } from '../context/clock.ts';
import { failed, failure, type Result } from '../errors/failure.ts';
import { translate } from '../l10n/translate.ts';
import { LOG_LEVELS, type LogRecord } from '../log/activity-log.ts';
import type { LogFilter } from '../log/log-search.ts';
import type { Rubric } from '../site/rubric.ts';
import type { App } from '../web/app.ts';

export type ShownRecord = ReturnType<typeof presentRecord>;

/** A record in the reader's language. */
export function presentRecord(site: Rubric, record: LogRecord) {
  const logClass = site.activity.classes.get(record.class);
  const { id, created, level, category, username, ip } = record;
  return {
    id,
    created,
    level,
    levelLabel: translate(LOG_LEVELS[level].label),
    class: record.class,
    classLabel: logClass ? translate(logClass.label) : record.class,
    category,
    message: translate(record.message, ...record.params),
    path: logClass?.link?.(record),
    username,
    ip,
  };
}

/** The filter that the log's page, its CSV and its feed all take. Days are in UTC. */
export function requestedFilter(app: App): Result<LogFilter> {
  const since = startOfDay(app, 'from');
  if (failed(since)) return since;
  const lastDay = startOfDay(app, 'to');
  if (failed(lastDay)) return lastDay;
  return {
    level: app.param('level'),
    class: app.param('class'),
    text: app.param('q')?.trim(),
    since,
    until: lastDay === undefined ? undefined : lastDay + DAY,
    beforeId: app.numberParam('before'),
  };
}

function startOfDay(app: App, field: string): Result<number | undefined> {
  const text = app.param(field);
  if (!text) return undefined;
  const date = new Date(`${text}T00:00:00Z`);
  if (date.toJSON()?.slice(0, 10) === text) return date.getTime() / 1000;
  return failure('“[_1]” is not a date of the form YYYY-MM-DD.', text).forField(field);
}
