/** Parentheses that pair up, and the terms between them. */
export type Token =
  { kind: 'open'; isNegated: boolean } | { kind: 'close' } | { kind: 'term'; text: string };

const MAX_DEPTH = 10;

const SPACE = /\s*/y;
/** Empty parentheses, as in code, are text. */
const OPEN = /-?\((?!\s*\))/y;
/** A quotation starts a term, or follows its `-`, `#` or `name:`. */
const QUOTATION = /(?<=^|[\s(:#"-])"[^"]*"/y;

/** A parenthesis that has no partner is part of the text beside it. */
export function tokenize(search: string): Token[] {
  // Phones type curly quotation marks. Only a pair is syntax.
  const text = search.replace(/[“„]([^"“”„]+)[”“]/g, '"$1"');
  const plainText = new Set<number>();
  while (true) {
    const { tokens, unclosed } = scan(text, plainText);
    if (unclosed.length === 0) return tokens;
    for (const position of unclosed) plainText.add(position);
  }
}

/** `plainText` has the positions at which a parenthesis is known to open no group. */
function scan(text: string, plainText: Set<number>): { tokens: Token[]; unclosed: number[] } {
  const tokens: Token[] = [];
  const unclosed: number[] = [];
  let position = lengthAt(SPACE, text, 0);
  while (position < text.length) {
    const mayOpen = unclosed.length < MAX_DEPTH && !plainText.has(position);
    const opener = mayOpen ? lengthAt(OPEN, text, position) : 0;
    if (opener > 0) {
      tokens.push({ kind: 'open', isNegated: text[position] === '-' });
      unclosed.push(position);
      position += opener;
    } else if (text[position] === ')' && unclosed.length > 0) {
      tokens.push({ kind: 'close' });
      unclosed.pop();
      position += 1;
    } else {
      const end = endOfTerm(text, position, unclosed.length > 0);
      tokens.push({ kind: 'term', text: text.slice(position, end) });
      position = end;
    }
    position += lengthAt(SPACE, text, position);
  }
  return { tokens, unclosed };
}

/** A term keeps parentheses of its own, as in `Mercury_(planet)`. */
function endOfTerm(text: string, start: number, isInGroup: boolean): number {
  let position = start;
  let depth = 0;
  while (position < text.length && lengthAt(SPACE, text, position) === 0) {
    if (text[position] === '(') depth += 1;
    if (text[position] === ')') depth -= 1;
    if (depth < 0 && isInGroup) break;
    position += lengthAt(QUOTATION, text, position) || 1;
  }
  return position;
}

function lengthAt(pattern: RegExp, text: string, position: number): number {
  pattern.lastIndex = position;
  return pattern.exec(text)?.[0].length ?? 0;
}
