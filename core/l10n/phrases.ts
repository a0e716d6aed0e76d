// Bracket notation, after Locale::Maketext: `[_1]`, `[numf,_1]`, `[quant,_1,entry,entries]`.

export type PhraseParam = string | number;

export type PhrasePart =
  | { kind: 'text'; text: string }
  | { kind: 'malformed'; text: string }
  | { kind: 'param' | 'numf'; index: number }
  | { kind: 'quant'; index: number; forms: string[] };

/** Marks a string that is translated later, such as a label, so that `rubric l10n` finds it. */
export function phrase(text: string): string {
  return text;
}

const TOKEN = /~[[\]~]|\[(?:~.|[^[\]~])*\]|[[\]]|[^[\]~]+|~/gs;

export function parsePhrase(source: string): PhrasePart[] {
  return (source.match(TOKEN) ?? []).map((token) => {
    if (token.startsWith('[') || token === ']') return parseGroup(token);
    return { kind: 'text', text: unescapeTildes(token) };
  });
}

function parseGroup(token: string): PhrasePart {
  const param = /^\[_([1-9]\d*)\]$/.exec(token);
  if (param) return { kind: 'param', index: Number(param[1]) - 1 };

  const [, name, position, forms] =
    /^\[(quant|\*|numf),_([1-9]\d*)(?:,(.+))?\]$/s.exec(token) ?? [];
  const index = Number(position) - 1;
  if (name === 'numf' && !forms) return { kind: 'numf', index };
  if (name === 'numf' || !forms) return { kind: 'malformed', text: token };
  return { kind: 'quant', index, forms: forms.split(/(?<!~),/).map(unescapeTildes) };
}

function unescapeTildes(text: string): string {
  return text.replace(/~([[\]~,])/g, '$1');
}

/** The parameter that decides a phrase's plural form: that of its first `[quant]`. */
export function countedIndex(parts: PhrasePart[]): number | undefined {
  for (const part of parts) {
    if (part.kind === 'quant') return part.index;
  }
  return undefined;
}

export interface PhraseRules {
  plurals: Intl.PluralRules;
  numbers: Intl.NumberFormat;
  /** A parameter that is a count, and so is written as a number even by a plain `[_1]`. */
  counted?: number;
  /** The sentence runs from right to left. */
  isRightToLeft?: boolean;
}

export function formatPhrase(
  parts: PhrasePart[],
  params: readonly PhraseParam[],
  rules: PhraseRules,
): string {
  return parts.map((part) => formatPart(part, params, rules)).join('');
}

function formatPart(part: PhrasePart, params: readonly PhraseParam[], rules: PhraseRules): string {
  if (part.kind === 'text' || part.kind === 'malformed') return part.text;
  const value = params[part.index] ?? '';
  if (part.kind === 'quant') return quantify(Number(value), part.forms, rules);
  const isNumber = part.kind === 'numf' || part.index === rules.counted;
  if (isNumber) return rules.numbers.format(Number(value));
  return rules.isRightToLeft ? isolate(String(value)) : String(value);
}

/**
 * Keeps `/srv/site` or `c++` in order, where the sentence would move the signs at its ends.
 * An address is left bare, since a mail program or a terminal would take the marks for part of it.
 */
function isolate(text: string): string {
  const needsMarks = /[a-z]/i.test(text) && /^[\p{P}\p{S}]|[\p{P}\p{S}]$/u.test(text);
  return needsMarks && !/^https?:/.test(text) ? `\u2068${text}\u2069` : text;
}

/** Forms are singular, plural and a whole replacement for zero, or are named: `few=записи`. */
function quantify(count: number, forms: string[], rules: PhraseRules): string {
  const category = rules.plurals.select(count);
  const named = (name: string) =>
    forms.find((form) => form.startsWith(`${name}=`))?.slice(name.length + 1);
  const namedForm = named(category) ?? named('other');
  if (namedForm !== undefined) return `${rules.numbers.format(count)} ${namedForm}`;

  const [singular, plural = `${singular}s`, zero] = forms;
  if (count === 0 && zero !== undefined) return zero;
  return `${rules.numbers.format(count)} ${category === 'one' ? singular : plural}`;
}
