import { phrase, translate } from 'rubric-cms';
import { bookmarkFormat } from '../importing/bookmark-format.ts';
import { filledLines } from '../reading/lines.ts';
import { looksLikeUrl } from '../reading/table-layout.ts';
import { isBareHost, withScheme } from './bare-hosts.ts';

const BULLET = /^(?:[-*•]|\d+[.)])\s+/;
const MARKDOWN = /^\[(?<title>.*)\]\((?<url>[^\s\]]+)\)$/s;
/** The title follows a space, a dash or a bar. */
const LINK_FIRST = /^[<"]?(?<url>[^\s<>"]*)[>"]?\s*(?:[-|–]\s*)?(?<title>.*)$/s;
const LINK_LAST = /^(?<title>.*?)(?::|\s[-|–])?\s<?(?<url>https?:\/\/[^\s<>]+)>?$/s;

interface Link {
  url: string;
  title?: string;
}

const isComment = (text: string) => text.startsWith('#');

function linksIn(line: string): Link[] {
  const text = line.replace(BULLET, '');
  const words = text.split(/\s+/);
  if (words.length > 1 && words.every(looksLikeUrl)) return words.map((url) => ({ url }));
  const readings = [MARKDOWN, LINK_FIRST, LINK_LAST].flatMap(
    (pattern) => (pattern.exec(text)?.groups as Link | undefined) ?? [],
  );
  // A title such as “Node.js” looks like a host, so a whole link comes first.
  const link =
    readings.find(({ url }) => looksLikeUrl(url)) ?? readings.find(({ url }) => isBareHost(url));
  return link ? [link] : [];
}

/** An empty file is an empty list. */
export const urlList = bookmarkFormat({
  label: phrase('A list of links'),
  isFallback: true,
  detect({ headText }) {
    const lines = headText.split('\n').map((line) => line.trim());
    const records = lines.filter((text) => text && !isComment(text));
    return records.filter((text) => linksIn(text).length > 0).length * 2 >= records.length;
  },
  async *scan(source, warn) {
    for await (const { text, line } of filledLines(source.text(warn))) {
      if (isComment(text)) continue;
      const place = translate('line [_1]', line);
      const links = linksIn(text);
      if (links.length === 0) yield { place, url: undefined, title: text };
      for (const link of links) yield withScheme({ place, ...link });
    }
  },
});
