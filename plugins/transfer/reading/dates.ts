import { failure, type Result } from 'rubric-cms';
import { isStorableTime } from 'rubric-cms/plugins/rubric';
import { withEnglishMonth, withZoneAsOffset } from './date-words.ts';

/** Whether 01/02/2024 starts with its day or its month. */
export type DateOrder = 'dmy' | 'mdy';

const NUMBER = /^-?\d+(\.\d+)?$/;
const YEAR_FIRST = /^(\d{4})[-/.](\d\d?)[-/.](\d\d?)(?:[T\s,]+(.*))?$/i;
const COMPACT = /^((?:19|20)\d\d)(\d\d)(\d\d)(?:T|(?=\d{6}$))(\d\d):?(\d\d):?(\d\d)/i;
const EAST_ASIAN = /^(\d{4})[年년] ?(\d\d?)[月월] ?(\d\d?)[日일] ?/;
const YEAR_LAST = /^(\d\d?)([-/.]) ?(\d\d?)\2 ?(\d{4}|\d\d)(?:[T\s,]+(.*))?$/i;
const CLOCK =
  /^(\d\d?):(\d\d)(?::(\d\d)(?:[.,]\d+)?)?\s*(?:([ap])\.?m\.?)?\s*(?:Z|UTC|GMT)?(?:([+-]\d\d):?(\d\d)?)?$/i;
const WEB_LOG = /^(\d\d?)\/([a-z]{3})\/(\d{4}):/i;
const MONTH = '(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*';
const WITH_MONTH_NAME = new RegExp(
  String.raw`\b${MONTH}\b.*\b\d{4}\b|^\d\d?[- ]${MONTH}[- ]\d\d\b`,
  'i',
);
/** `Date.parse` would take these for days of the next month. */
const NO_SUCH_DAY =
  /\b(3[01]\W+feb|31\W+(apr|jun|sep|nov))|(feb[a-z]*\W+3[01]|(apr|jun|sep|nov)[a-z]*\W+31),? \d{4}/i;
const ZONE_AT_END = /(\b(Z|UTC?|GMT)|(:\d\d\s*|GMT)[+-]\d\d:?\d\d)(\s*\(.*\)|\s\d{4})?$/i;

const LONGEST_DATE = 100;
/** The year 5138 in seconds. Anything larger is in a finer unit. */
const LARGEST_SECONDS = 1e11;
/** Chrome counts microseconds from 1601. As Unix times, these would be after the year 2338. */
const CHROME_TIMES = { from: 11_644_473_600e6, to: 16e15 };

/**
 * Unix seconds from a number in any unit, or from a date as text, in UTC unless it names a zone.
 * A date such as 01/02/2024 needs `order`.
 */
export function parseTime(input: string, order?: DateOrder): number | undefined {
  if (input.length > LONGEST_DATE) return undefined;
  const text = input
    .trim()
    .replace(COMPACT, '$1-$2-$3T$4:$5:$6')
    .replace(EAST_ASIAN, '$1-$2-$3 ')
    .trim();
  const exact = NUMBER.test(text)
    ? fromNumber(Number(text))
    : fromText(withZoneAsOffset(text), order) / 1000;
  const seconds = Math.floor(exact);
  return isStorableTime(seconds) ? seconds : undefined;
}

/** The order that a date must be in, `either` if it has two meanings, or nothing if it has no order. */
export function orderShownBy(text: string): DateOrder | 'either' | undefined {
  const [, first, separator, second] = YEAR_LAST.exec(text.trim()) ?? [];
  if (Number(first) === Number(second) || first === undefined) return undefined;
  if (Number(first) > 12) return Number(second) > 12 ? undefined : 'dmy';
  if (Number(second) > 12) return 'mdy';
  return separator === '.' ? 'dmy' : 'either';
}

/** Reads the user's choice, if they made one. */
export function readDateOrder(text: string | undefined): Result<DateOrder | undefined> {
  if (!text) return undefined;
  if (text === 'dmy' || text === 'mdy') return text;
  return failure('The order of dates is dmy or mdy, not “[_1]”.', text).forField('date_order');
}

function fromNumber(value: number): number {
  if (value > CHROME_TIMES.from && value < CHROME_TIMES.to) {
    return (value - CHROME_TIMES.from) / 1e6;
  }
  const divisor = [1, 1e3, 1e6, 1e9].find((unit) => Math.abs(value) / unit < LARGEST_SECONDS);
  return value / (divisor ?? Number.NaN);
}

// The functions below give milliseconds, or NaN.

function fromText(text: string, order?: DateOrder): number {
  const yearFirst = YEAR_FIRST.exec(text);
  if (yearFirst) {
    const [, year = '', month = '', day = '', clock] = yearFirst;
    return startOfDay(year, month, day) + timeOfDay(clock);
  }
  const yearLast = YEAR_LAST.exec(text);
  if (yearLast) {
    const [, first = '', , second = '', year = '', clock] = yearLast;
    const chosen = order ?? orderShownBy(text);
    if (chosen === 'either') return Number.NaN;
    const [day, month] = chosen === 'mdy' ? [second, first] : [first, second];
    return startOfDay(withCentury(year), month, day) + timeOfDay(clock);
  }
  return fromWords(text);
}

function withCentury(year: string): string {
  return year.padStart(4, Number(year) < 70 ? '20' : '19');
}

function startOfDay(year: string, month: string, day: string): number {
  const date = new Date(`${year}-${month.padStart(2, '0')}-${day.padStart(2, '0')}T00:00Z`);
  // 30 February would otherwise become a day of March.
  return date.getUTCDate() === Number(day) ? date.getTime() : Number.NaN;
}

function timeOfDay(clock: string | undefined): number {
  if (!clock) return 0;
  const [, hour, minute, second = '00', half, zoneHours = '+00', zoneMinutes = '00'] =
    CLOCK.exec(clock) ?? [];
  const hours = half ? (Number(hour) % 12) + (/p/i.test(half) ? 12 : 0) : Number(hour);
  const time = `${String(hours).padStart(2, '0')}:${minute}:${second}`;
  return Date.parse(`1970-01-01T${time}${zoneHours}:${zoneMinutes}`);
}

function fromWords(text: string): number {
  const plain = withEnglishMonth(text)
    .replace(WEB_LOG, '$1 $2 $3 ')
    .replace(/(?<=\d)(st|nd|rd|th|er)\b|\s(at|of|de|um|à)(?=\s)/gi, '')
    .replace(/(?<=\d)\s?([ap]m)\b/i, ' $1');
  if (!WITH_MONTH_NAME.test(plain) || NO_SUCH_DAY.test(plain)) return Number.NaN;
  return Date.parse(ZONE_AT_END.test(plain) ? plain : `${plain} UTC`);
}
