import { setImmediate as otherRequests } from 'node:timers/promises';
import { Parser } from 'htmlparser2';
import { singleLine } from 'rubric-cms';
import { ENTRY_LIMITS } from '../entries/validation.ts';
import type { PageDetails } from './fetch-page.ts';

const SLICE = 16_384;
/** Some pages put their title into the body, but none this far down. */
const MAX_ELEMENTS = 5000;

/** Parses a slice at a time, so that a huge page does not stall other requests. */
export async function readHead(html: string): Promise<PageDetails> {
  const metas = new Map<string, string>();
  let title = '';
  let isInTitle = false;
  let openDrawings = 0;
  let elements = 0;
  const parser = new Parser({
    onopentag(name, { name: metaName, property, content }) {
      elements += 1;
      if (name === 'svg') openDrawings += 1;
      isInTitle = name === 'title' && openDrawings === 0 && title.trim() === '';
      const key = (metaName ?? property)?.toLowerCase();
      if (name === 'meta' && key && content?.trim() && !metas.has(key)) metas.set(key, content);
    },
    ontext(text) {
      if (isInTitle) title += text;
    },
    onclosetag(name) {
      if (name === 'svg') openDrawings -= 1;
      isInTitle = false;
    },
  });
  for (let start = 0; start < html.length && elements < MAX_ELEMENTS; start += SLICE) {
    parser.write(html.slice(start, start + SLICE));
    await otherRequests();
  }

  const firstOf = (...keys: string[]) => keys.map((key) => metas.get(key)).find(Boolean) ?? '';
  const description = firstOf('description', 'og:description', 'twitter:description');
  return {
    title: tidy(title.trim() || firstOf('og:title', 'twitter:title'), ENTRY_LIMITS.title),
    description: tidy(description, ENTRY_LIMITS.description),
  };
}

function tidy(text: string, limit: number): string {
  return singleLine(text).replace(/\s+/g, ' ').slice(0, limit).toWellFormed();
}
