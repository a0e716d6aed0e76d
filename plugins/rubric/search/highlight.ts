import { escapeHtml, foldAccents, type SafeHtml, safeHtml } from 'rubric-cms';

/** A letter with whatever folding may join to it: marks, kana voicing signs, Hangul vowels and finals. */
const LETTER = /.[\p{M}\uff9e\uff9f\u1160-\u11ff]*/gsu;

/** An excerpt comes from this many characters at the start of a text, which bounds a page's cost. */
export const EXCERPT_REACH = 100_000;
const PASSAGE = 1000;
const BEFORE_MATCH = 60;
const EXCERPT_LENGTH = 220;

interface Span {
  start: number;
  end: number;
}

/** The text as HTML, with `<mark>` around what a search for any of the words finds in it. */
export function highlight(text: string, words: readonly string[]): SafeHtml {
  let html = '';
  let position = 0;
  for (const { start, end } of matchesIn(text, words)) {
    html += `${escapeHtml(text.slice(position, start))}<mark>${escapeHtml(text.slice(start, end))}</mark>`;
    position = end;
  }
  return safeHtml(html + escapeHtml(text.slice(position)));
}

/** A line or two of plain text around the first match, if there is one. */
export function excerptOf(text: string, words: readonly string[]): string | undefined {
  if (words.length === 0) return undefined;
  for (let offset = 0; offset < Math.min(text.length, EXCERPT_REACH); offset += PASSAGE) {
    // Passages overlap, so that no match falls between two.
    const [match] = matchesIn(text.slice(offset, offset + 2 * PASSAGE), words);
    if (!match) continue;
    const start = Math.max(0, offset + match.start - BEFORE_MATCH);
    const end = Math.max(start + EXCERPT_LENGTH, offset + match.end);
    const excerpt = text
      .slice(start, end)
      .replace(/\p{Surrogate}/gu, '')
      .replace(/\s+/g, ' ')
      .trim();
    return `${start > 0 ? '…' : ''}${excerpt}${end < text.length ? '…' : ''}`;
  }
  return undefined;
}

/** In order, with those that touch joined. Folding changes lengths, so it is done letter by letter. */
function matchesIn(text: string, words: readonly string[]): Span[] {
  if (words.length === 0) return [];
  const whole = foldAccents(text);
  const found = words.map(foldAccents).filter((word) => word !== '' && whole.includes(word));
  if (found.length === 0) return [];

  let folded = '';
  const origins: Span[] = [];
  for (const { 0: letter, index } of text.matchAll(LETTER)) {
    folded += foldAccents(letter);
    while (origins.length < folded.length)
      origins.push({ start: index, end: index + letter.length });
  }
  const spans: Span[] = [];
  for (const word of found) {
    for (let at = folded.indexOf(word); at >= 0; at = folded.indexOf(word, at + word.length)) {
      const [first, last] = [origins[at], origins[at + word.length - 1]] as [Span, Span];
      spans.push({ start: first.start, end: last.end });
    }
  }
  return joinTouching(spans);
}

function joinTouching(spans: Span[]): Span[] {
  const joined: Span[] = [];
  for (const span of spans.toSorted((a, b) => a.start - b.start)) {
    const last = joined.at(-1);
    if (last && span.start <= last.end) last.end = Math.max(last.end, span.end);
    else joined.push(span);
  }
  return joined;
}
