// How Movable Type spells dates and lists of tags, in its export files and over XML-RPC.

import { isStorableTime } from 'rubric-cms/plugins/rubric';
import { fromLocalTime, toLocalTime } from '../blogs/local-time.ts';

const DATE = /^(\d\d?)\/(\d\d?)\/(\d{4}|\d\d)\s+(\d\d?):(\d\d)(?::(\d\d))?(?:\s*([AP])M)?$/i;

const pad = (digits: string | number) => String(digits).padStart(2, '0');

/** `01/31/2007 03:04:05 PM`, where the month comes first and a year of two digits is 19xx. */
export function parseDate(text: string, timeZone: string, isDayFirst = false): number | undefined {
  const time = fromLocalTime(inIsoForm(text, isDayFirst) ?? text, timeZone);
  return time !== undefined && isStorableTime(time) ? time : undefined;
}

function inIsoForm(text: string, isDayFirst: boolean): string | undefined {
  const [, former = '', latter = '', year, hour, minute, second = '00', half] =
    DATE.exec(text) ?? [];
  if (!year) return undefined;
  const [month, day] = isDayFirst ? [latter, former] : [former, latter];
  const isTwelveHour = half !== undefined && Number(hour) <= 12;
  const hours = isTwelveHour ? (Number(hour) % 12) + (/p/i.test(half) ? 12 : 0) : Number(hour);
  const date = `${year.padStart(4, '19')}-${pad(month)}-${pad(day)}`;
  return `${date}T${pad(hours)}:${minute}:${second}`;
}

export function formatDate(seconds: number, timeZone: string): string {
  const [year, month, day, hour, minute, second] = toLocalTime(seconds, timeZone).split(/\D/);
  const half = Number(hour) < 12 ? 'AM' : 'PM';
  return `${month}/${day}/${year} ${pad(Number(hour) % 12 || 12)}:${minute}:${second} ${half}`;
}

/** `"Movable Type",foo,bar` */
export function parseTagList(text: string): string[] {
  const matches = text.matchAll(/\s*(?:"((?:[^"]|"")*)"\s*(?=,|$)|([^,]+))/g);
  const names = [...matches].map(([, quoted, bare = '']) => quoted?.replaceAll('""', '"') ?? bare);
  return names.map((name) => name.trim()).filter(Boolean);
}

export function formatTagList(names: string[]): string {
  return names
    .map((name) => (/[\s,"]/.test(name) ? `"${name.replaceAll('"', '""')}"` : name))
    .join(',');
}
