// Times as a clock on the wall shows them in a time zone: `2007-01-31T15:04:05`.

import { DAY, isoTime } from 'rubric-cms';

const formats = new Map<string, Intl.DateTimeFormat>();

function offsetAt(seconds: number, timeZone: string): number {
  if (timeZone === 'UTC') return 0;
  const format =
    formats.get(timeZone) ??
    new Intl.DateTimeFormat('en', { timeZone, timeZoneName: 'longOffset' });
  formats.set(timeZone, format);
  const [, sign, hours = 0, minutes = 0, rest = 0] =
    /GMT([+-])(\d\d):(\d\d)(?::(\d\d))?/.exec(format.format(seconds * 1000)) ?? [];
  return (sign === '-' ? -1 : 1) * (Number(hours) * 3600 + Number(minutes) * 60 + Number(rest));
}

export function toLocalTime(seconds: number, timeZone: string): string {
  return isoTime(seconds + offsetAt(seconds, timeZone)).slice(0, -1);
}

/** Undefined if there is no such date. Of a time that a change of the clocks repeats, the first. */
export function fromLocalTime(text: string, timeZone: string): number | undefined {
  const [, date, time, seconds = ':00'] =
    /^(\d{4}-\d\d-\d\d)[T ](\d\d:\d\d)(:\d\d)?$/.exec(text) ?? [];
  const local = `${date}T${time}${seconds}`;
  const asUtc = Date.parse(`${local}Z`) / 1000;
  if (Number.isNaN(asUtc) || isoTime(asUtc) !== `${local}Z`) return undefined;
  const guesses = [asUtc - DAY, asUtc + DAY].map((near) => asUtc - offsetAt(near, timeZone));
  return guesses.find((guess) => toLocalTime(guess, timeZone) === local) ?? guesses[0];
}
