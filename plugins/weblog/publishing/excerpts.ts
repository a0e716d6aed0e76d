// These read sanitized HTML, in which every tag is well formed and every attribute is quoted.

import { decodeHTML } from 'entities/decode';

const SUMMARY_LENGTH = 240;
const ENOUGH_HTML = 2000;

/** The description, or else the opening words, as plain text. */
export function summaryOf(description: string | null, html: string): string {
  const opening = () =>
    decodeHTML(
      html
        .slice(0, ENOUGH_HTML)
        .replace(/<\/(p|li|h\d|td|th)>|<br \/>/g, ' ')
        .replace(/<[^>]*(>|$)/g, ''),
    );
  const text = (description || opening())
    .slice(0, 2 * SUMMARY_LENGTH)
    .replace(/\s+/g, ' ')
    .trim();
  if (text.length <= SUMMARY_LENGTH) return text;
  return `${text
    .slice(0, SUMMARY_LENGTH)
    .replace(/ \S{0,30}$/, '')
    .toWellFormed()}…`;
}

export function firstImageOf(html: string): string | undefined {
  const source = /<img [^>]*?src="([^"]+)"/.exec(html)?.[1];
  return source && decodeHTML(source);
}
