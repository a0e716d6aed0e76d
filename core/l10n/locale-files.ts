import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { LRUCache } from 'lru-cache';
import { parsePhrase, phrase } from './phrases.ts';

/** A sentence, or one sentence for each plural category of the language. */
export type Translation = string | Partial<Record<Intl.LDMLPluralRule, string>>;

/** A fault in a locale file. `message` is a phrase, and `detail` is its parameter. */
export interface LocaleProblem {
  file: string;
  message: string;
  detail: string;
}

export interface LocaleFile {
  file: string;
  /** Absent when the whole file is unusable. */
  tag?: string;
  /** Only those that are filled in and well formed. */
  translations: Map<string, Translation>;
  problems: LocaleProblem[];
}

export function canonicalTag(tag: string): string | undefined {
  try {
    return Intl.getCanonicalLocales(tag.replaceAll('_', '-'))[0];
  } catch {
    return undefined;
  }
}

export function pluralCategories(tag: string): Intl.LDMLPluralRule[] {
  return new Intl.PluralRules(tag).resolvedOptions().pluralCategories;
}

/** Any language may add a sentence for zero. French and Spanish use "many" only for millions. */
function pluralFormsOf(tag: string): { allowed: string[]; required: string[] } {
  const rules = new Intl.PluralRules(tag);
  const everyday = Array.from({ length: 200 }, (_, count) => rules.select(count));
  return {
    allowed: [...pluralCategories(tag), 'zero'],
    required: [...new Set([...everyday, 'other'])],
  };
}

const pluralForms = new LRUCache({ max: 100, memoMethod: pluralFormsOf });

export function localeFilesIn(folder: string): string[] {
  if (!existsSync(folder)) return [];
  return readdirSync(folder)
    .filter((name) => name.endsWith('.json'))
    .sort()
    .map((name) => join(folder, name));
}

export function readLocaleFolder(folder: string): LocaleFile[] {
  return localeFilesIn(folder).map(readLocaleFile);
}

/** Never throws: what is wrong with the file is in `problems`, and the rest of it is usable. */
export function readLocaleFile(file: string): LocaleFile {
  const locale: LocaleFile = { file, translations: new Map(), problems: [] };
  const report = (message: string, detail: string) => {
    locale.problems.push({ file, message, detail });
    return locale;
  };

  const name = basename(file, '.json');
  const tag = canonicalTag(name);
  if (!tag) return report(phrase('“[_1]” is not a language tag.'), name);

  let content: unknown;
  try {
    content = JSON.parse(new TextDecoder('utf-8', { fatal: true }).decode(readFileSync(file)));
  } catch (error) {
    return report(phrase('The file is not valid JSON in UTF-8: [_1]'), (error as Error).message);
  }
  if (!isRecord(content)) return report(phrase('The file must hold one JSON object.'), '');

  locale.tag = tag;
  for (const [source, translation] of Object.entries(content)) {
    if (isBlank(translation)) continue;
    const fault = findFault(source, translation, tag);
    if (fault) report(fault, source);
    else locale.translations.set(source, translation as Translation);
  }
  return locale;
}

function findFault(source: string, translation: unknown, tag: string): string | undefined {
  if (typeof translation === 'string') return findSentenceFault(source, translation, []);
  const counts = parsePhrase(source).flatMap((part) => (part.kind === 'quant' ? [part.index] : []));
  if (!isRecord(translation) || counts.length === 0) {
    return phrase('The translation of “[_1]” must be a string.');
  }

  const { allowed, required } = pluralForms.memo(tag);
  const isComplete = required.every((category) => translation[category]);
  if (!isComplete || Object.keys(translation).some((category) => !allowed.includes(category))) {
    return phrase('The translation of “[_1]” does not have this language’s plural forms.');
  }
  return Object.values(translation)
    .filter((form) => form !== '')
    .map((form) => findSentenceFault(source, form, counts.slice(0, 1)))
    .find(Boolean);
}

function findSentenceFault(source: string, sentence: unknown, optional: number[]) {
  if (typeof sentence !== 'string') return phrase('The translation of “[_1]” must be a string.');
  // Most have no brackets, and every start checks thousands.
  if (!/[[\]]/.test(source + sentence)) return undefined;
  if (parsePhrase(sentence).some((part) => part.kind === 'malformed')) {
    return phrase('The translation of “[_1]” has a malformed bracket.');
  }
  const differing = paramsOf(source).symmetricDifference(paramsOf(sentence));
  if (differing.isSubsetOf(new Set(optional))) return undefined;
  return phrase('The translation of “[_1]” does not use the same parameters.');
}

function paramsOf(sentence: string): Set<number> {
  return new Set(parsePhrase(sentence).flatMap((part) => ('index' in part ? [part.index] : [])));
}

function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

function isBlank(translation: unknown): boolean {
  if (isRecord(translation)) return Object.values(translation).every((form) => form === '');
  return translation === '';
}
