import {
  type App,
  currentLanguage,
  DAY,
  failure,
  formatDate,
  isoTime,
  now,
  type RunMode,
} from 'rubric-cms';
import { type DayEntry, firstEntriesOfEachDay } from '../queries/calendar-days.ts';
import { type Period, parsePeriod } from '../queries/periods.ts';
import { requestedFormat, unknownFormat } from './format-choice.ts';

interface CalendarDay {
  /** `2005-03-15` */
  date: string;
  number: number;
  label: string;
  entries: DayEntry[];
  hasMore: boolean;
  isToday: boolean;
}

declare module 'rubric-cms' {
  interface Templates {
    /** Null stands for a day of the month before or after. */
    calendar: { weeks: (CalendarDay | null)[][] };
  }
}

const ENTRIES_PER_DAY = 10;
const WEEK = 7;

function dateOf(seconds: number): string {
  return isoTime(seconds).slice(0, 10);
}

function requestedMonth(app: App): string {
  const today = dateOf(now());
  const year = app.param('year');
  const month = app.param('month') ?? (year === undefined ? today.slice(5, 7) : '1');
  return `${year ?? today.slice(0, 4)}-${month.padStart(2, '0')}`;
}

async function daysOf(app: App, month: Period): Promise<CalendarDay[]> {
  const found = await firstEntriesOfEachDay(app.site.db, app.user, month, ENTRIES_PER_DAY + 1);
  const byDay = Map.groupBy(found, (entry) => entry.day);
  return Array.from({ length: (month.end - month.start) / DAY }, (_, day) => {
    const start = month.start + day * DAY;
    const entries = byDay.get(day) ?? [];
    return {
      date: dateOf(start),
      number: day + 1,
      label: formatDate(start, 'long', 'UTC'),
      entries: entries.slice(0, ENTRIES_PER_DAY),
      hasMore: entries.length > ENTRIES_PER_DAY,
      isToday: dateOf(start) === dateOf(now()),
    };
  });
}

function inWeeks(days: CalendarDay[], blanks: number): (CalendarDay | null)[][] {
  return Array.from({ length: Math.ceil((blanks + days.length) / WEEK) }, (_, week) =>
    Array.from({ length: WEEK }, (_, weekday) => days[week * WEEK + weekday - blanks] ?? null),
  );
}

function monthLink(app: App, seconds: number) {
  const [, year, month] = /^(\d{4})-(\d\d)/.exec(dateOf(seconds)) ?? [];
  return (
    year && {
      url: app.site.urls.to(`/calendar/${year}/${month}`),
      label: formatDate(seconds, 'month', 'UTC'),
    }
  );
}

/** Days are in UTC, like those of the date constraints that they link to. */
async function showCalendar(app: App) {
  const format = requestedFormat(app);
  if (format !== 'html' && format !== 'json') return unknownFormat(format, ['html', 'json']);
  const name = requestedMonth(app);
  const month = /^\d{4}-\d\d$/.test(name) ? parsePeriod(name) : undefined;
  if (!month) return failure('There is no month [_1].', name).withStatus(404);

  const days = await daysOf(app, month);
  if (format === 'json') {
    const brief = ({ id, title }: DayEntry) => ({ id, title });
    const busy = days.filter((day) => day.entries.length > 0);
    return app.json({
      days: busy.map((day) => ({
        date: day.date,
        entries: day.entries.map(brief),
        more: day.hasMore,
      })),
    });
  }

  const weekday = new Date(month.start * 1000).getUTCDay();
  const blanks = (weekday - currentLanguage.get().firstWeekday + WEEK) % WEEK;
  const firstCell = month.start - blanks * DAY;
  return app.buildPage('calendar', {
    page_title: formatDate(month.start, 'month', 'UTC'),
    weeks: inWeeks(days, blanks),
    weekdays: Array.from({ length: WEEK }, (_, day) =>
      formatDate(firstCell + day * DAY, 'weekday', 'UTC'),
    ),
    is_empty: days.every((day) => day.entries.length === 0),
    previous: monthLink(app, month.start - DAY),
    next: monthLink(app, month.end),
  });
}

export const calendarMode: RunMode = {
  name: 'calendar',
  paths: ['/calendar{/:year{/:month}}'],
  access: 'visitor',
  cacheable: true,
  methods: { GET: showCalendar },
};
