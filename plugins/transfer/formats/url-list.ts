import { phrase, translate } from 'rubric-cms';
import { bookmarkFormat } from '../importing/bookmark-format.ts';
import { filledLines } from '../reading/lines.ts';
import { looksLikeUrl } from '../reading/table-layout.ts';
import { isBareHost, withScheme } from './bare-hosts.ts';

/** A bullet, the link, and a title after a space, a dash or a bar. */
const LINE = /^(?:(?:[-*•]|\d+[.)])\s+)?[<"]?([^\s<>"]*)[>"]?\s*(?:[-|–]\s+)?(.*)$/s;

const isComment = (text: string) => text.startsWith('#');

function readLine(text: string): { url: string; title: string } | undefined {
  const [, url = '', title = ''] = LINE.exec(text) ?? [];
  return looksLikeUrl(url) || isBareHost(url) ? { url, title } : undefined;
}

/** An empty file is an empty list. */
export const urlList = bookmarkFormat({
  label: phrase('A list of links'),
  isFallback: true,
  detect({ headText }) {
    const lines = headText.split('\n').map((line) => line.trim());
    const records = lines.filter((text) => text && !isComment(text));
    return records.filter(readLine).length * 2 >= records.length;
  },
  async *scan(source, warn) {
    for await (const { text, line } of filledLines(source.text(warn))) {
      if (isComment(text)) continue;
      const place = translate('line [_1]', line);
      yield withScheme({ place, ...(readLine(text) ?? { url: undefined, title: text }) });
    }
  },
});
