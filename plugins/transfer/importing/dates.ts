import { isStorableTime } from 'rubric-cms/plugins/rubric';

const WEB_LOG = /^(\d\d?)\/([a-z]{3})\/(\d{4}):(\d\d:\d\d:\d\d)(.*)$/i;
const ISO =
  /^(\d{4})[-/.](\d\d?)[-/.](\d\d?)(?:[T ](\d\d?:\d\d(?::\d\d)?)(?:[.,]\d+)?\s*(Z|UTC|GMT|[+-]\d\d(?::?\d\d)?)?)?$/i;
const WITH_MONTH_NAME = /\b(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*\b.*\b\d{4}\b/i;
const ZONE_AT_END = /(\b(Z|UTC?|GMT|[ECMP][SD]T)|:\d\d\s*(GMT)?[+-]\d\d:?\d\d)(\s*\(.*\))?$/i;

/** The year 5138 in seconds. Anything larger is in a finer unit. */
const LARGEST_SECONDS = 1e11;

/** Unix seconds from a number in any unit, or from a date as text, in UTC unless it names a zone. */
export function parseTime(input: string): number | undefined {
  const text = input.trim();
  const seconds = /^-?\d+(\.\d+)?$/.test(text) ? fromNumber(Number(text)) : fromText(text) / 1000;
  return isStorableTime(Math.floor(seconds)) ? Math.floor(seconds) : undefined;
}

function fromNumber(value: number): number {
  const divisor = [1, 1e3, 1e6, 1e9].find((unit) => Math.abs(value) / unit < LARGEST_SECONDS);
  return value / (divisor ?? Number.NaN);
}

function fromText(text: string): number {
  const [, year, month = '', day = '', time = '00:00', zone = 'Z'] = ISO.exec(text) ?? [];
  if (year) {
    const date = `${year}-${month.padStart(2, '0')}-${day.padStart(2, '0')}`;
    // Date.parse would turn 30 February into a day of March.
    if (!new Date(`${date}T00:00Z`).toJSON()?.startsWith(date)) return Number.NaN;
    const offset = /^[+-]/.test(zone) ? zone.replace(':', '').padEnd(5, '0') : 'Z';
    return Date.parse(`${date}T${time.replace(/^\d:/, '0$&')}${offset}`);
  }
  const spelled = text.replace(WEB_LOG, '$1 $2 $3 $4$5');
  if (!WITH_MONTH_NAME.test(spelled)) return Number.NaN;
  return Date.parse(ZONE_AT_END.test(spelled) ? spelled : `${spelled} UTC`);
}
