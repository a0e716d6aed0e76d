import Handlebars, { type HelperOptions } from 'handlebars';
import { isoTime } from '../context/clock.ts';
import type { DateStyle } from '../l10n/language.ts';
import type { PhraseParam } from '../l10n/phrases.ts';
import { formatDate, formatNumber, translate } from '../l10n/translate.ts';

/** Gets its arguments, then Handlebars' options. Its result is escaped unless it is `safeHtml`. */
export type TemplateHelper = (...args: never[]) => unknown;

export interface SafeHtml {
  toHTML(): string;
  toString(): string;
}

/** Marks HTML that templates print as it is. */
export function safeHtml(html: string): SafeHtml {
  return new Handlebars.SafeString(html);
}

/** Wraps a helper whose arguments are optional, so that it never mistakes the options for one. */
export function withoutOptions(helper: TemplateHelper): TemplateHelper {
  return (...args) => helper(...args.slice(0, -1));
}

function toParam(value: unknown): PhraseParam {
  return typeof value === 'number' ? value : String(value ?? '');
}

function translateTag(source: string, ...rest: unknown[]): string {
  const { hash } = rest.pop() as HelperOptions;
  const text = translate(source, ...rest.map(toParam));
  if (hash.escape === 'url') return encodeURIComponent(text.toWellFormed());
  if (!hash.escape || hash.escape === 'html' || hash.escape === '0') return text;
  return text.replace(/[\\'"]/g, '\\$&').replaceAll('\n', '\\n');
}

export const standardHelpers: Record<string, TemplateHelper> = {
  mt_trans: translateTag,
  mt_decode: (text: string) => decodeURIComponent(text),
  concat: withoutOptions((...values: unknown[]) => values.join('')),
  eq: (left: unknown, right: unknown) => left === right,
  or: withoutOptions((...values: unknown[]) => values.find(Boolean)),
  and: withoutOptions((...values: unknown[]) => values.every(Boolean)),
  format_number: (value: number) => formatNumber(value),
  format_date: withoutOptions((seconds: number, style?: DateStyle) => formatDate(seconds, style)),
  iso_time: (seconds: number) => isoTime(seconds),
};
