const ASCII = /^[\t\n\r -~]*$/;

const GRAPHEME_JOINER = '\u034f';
const MARK = String.raw`(?:[^\P{M}${GRAPHEME_JOINER}]|[\uff9e\uff9f])`;
const MANY_MARKS = new RegExp(`${MARK}{30}(?=${MARK})`, 'gu');

/**
 * `text.normalize(form)`, which sorts a run of marks in quadratic time. So a run that no script
 * has is broken up first, as in Unicode's stream-safe format.
 */
export function normalizeText(text: string, form: 'NFC' | 'NFD' | 'NFKC' | 'NFKD'): string {
  return text.replace(MANY_MARKS, `$&${GRAPHEME_JOINER}`).normalize(form);
}

/** The form in which names, tags and searches are compared: no case, in any script. */
export function foldCase(text: string): string {
  if (ASCII.test(text)) return text.toLowerCase();
  // The trip through upper case unites ß with ss; the replacements undo two contextual mappings.
  return normalizeText(text, 'NFKC')
    .toLowerCase()
    .toUpperCase()
    .toLowerCase()
    .replaceAll('ς', 'σ')
    .replaceAll('i\u0307', 'i')
    .normalize('NFC');
}

// Latin, Greek and Cyrillic accents, then Hebrew and Arabic vowel points.
// The marks of other scripts make different letters, so they stay.
const ACCENTS = /[\u0300-\u036f]|[\u05b0-\u05bc]|[\u064b-\u0655]/g;

/** Like `foldCase`, and without accents. */
export function foldAccents(text: string): string {
  if (ASCII.test(text)) return text.toLowerCase();
  return normalizeText(foldCase(text).normalize('NFD').replace(ACCENTS, ''), 'NFC');
}
