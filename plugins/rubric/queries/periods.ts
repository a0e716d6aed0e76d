/** A stretch of time in Unix seconds, from `start` up to but not including `end`. */
export interface Period {
  start: number;
  end: number;
}

const PARTIAL_DATE = /^(\d{4})(?:-(\d\d)(?:-(\d\d)(?:[T ]?(\d\d)(?::(\d\d))?)?)?)?$/;

/** `YYYY[-MM[-DD[THH[:MM]]]]`, in UTC, names a whole unit. An impossible date gives undefined. */
export function parsePeriod(text: string): Period | undefined {
  const parts = PARTIAL_DATE.exec(text)?.slice(1).filter(Boolean).map(Number);
  if (!parts) return undefined;
  const start = toDate(parts);
  const kept = [
    start.getUTCFullYear(),
    start.getUTCMonth() + 1,
    start.getUTCDate(),
    start.getUTCHours(),
    start.getUTCMinutes(),
  ];
  if (parts.some((part, index) => part !== kept[index])) return undefined;

  const end = toDate(parts.with(-1, (parts.at(-1) as number) + 1));
  return { start: start.getTime() / 1000, end: end.getTime() / 1000 };
}

/** Unlike `Date.UTC`, this does not take the years 0 to 99 for 1900 to 1999. */
function toDate([year = 0, month = 1, day = 1, hour = 0, minute = 0]: number[]): Date {
  const date = new Date(0);
  date.setUTCFullYear(year, month - 1, day);
  date.setUTCHours(hour, minute);
  return date;
}
