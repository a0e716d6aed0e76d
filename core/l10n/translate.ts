import { ScopedValue } from '../context/scope.ts';
import { type DateStyle, Language, SOURCE_LANGUAGE } from './language.ts';
import type { PhraseParam } from './phrases.ts';

export const sourceLanguage = new Language(SOURCE_LANGUAGE);
export const currentLanguage = new ScopedValue(() => sourceLanguage);
export const currentTimeZone = new ScopedValue(() => 'UTC');

/** Gives plain text in the language of the request in hand. */
export function translate(source: string, ...params: PhraseParam[]): string {
  return currentLanguage.get().translate(source, params);
}

export function formatNumber(value: number): string {
  return currentLanguage.get().formatNumber(value);
}

export function formatDate(
  seconds: number,
  style: DateStyle = 'date',
  timeZone = currentTimeZone.get(),
): string {
  return currentLanguage.get().formatDate(seconds, style, timeZone);
}

export function isTimeZone(name: string): boolean {
  try {
    new Intl.DateTimeFormat(SOURCE_LANGUAGE, { timeZone: name });
    return true;
  } catch {
    return false;
  }
}
