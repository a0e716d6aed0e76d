const ASCII = /^[\t\n\r -~]*$/;

/** The form in which names, tags and searches are compared: no case, in any script. */
export function foldCase(text: string): string {
  if (ASCII.test(text)) return text.toLowerCase();
  // The trip through upper case unites ß with ss; the replacements undo two contextual mappings.
  return text
    .normalize('NFKC')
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
  return foldCase(text).normalize('NFD').replace(ACCENTS, '').normalize('NFC');
}
