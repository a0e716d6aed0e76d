import type { i18n } from 'i18next';
import { LRUCache } from 'lru-cache';
import {
  countedIndex,
  formatPhrase,
  type PhraseParam,
  type PhrasePart,
  type PhraseRules,
  parsePhrase,
} from './phrases.ts';

/** The language that phrases are written in. */
export const SOURCE_LANGUAGE = 'en';

const DATE_STYLES = {
  date: { dateStyle: 'medium' },
  long: { dateStyle: 'full' },
  datetime: { dateStyle: 'medium', timeStyle: 'short' },
  month: { year: 'numeric', month: 'long' },
  weekday: { weekday: 'short' },
} satisfies Record<string, Intl.DateTimeFormatOptions>;

export type DateStyle = keyof typeof DATE_STYLES;

interface LocaleInfo {
  getTextInfo?(): { direction: 'ltr' | 'rtl' };
  getWeekInfo?(): { firstDay: number };
  textInfo?: { direction: 'ltr' | 'rtl' };
  weekInfo?: { firstDay: number };
}

const parsed = new LRUCache<string, PhrasePart[]>({ max: 10_000, memoMethod: parsePhrase });
const MAX_FIXED_TEXTS = 5000;
const sourcePlurals = new Intl.PluralRules(SOURCE_LANGUAGE);

/** Phrases, numbers and dates in one language. */
export class Language {
  readonly tag: string;
  readonly direction: 'ltr' | 'rtl';
  /** 1 is Monday and 7 is Sunday. */
  readonly firstWeekday: number;
  readonly #catalog?: i18n;
  readonly #rules: PhraseRules;
  readonly #lookups = new LRUCache<string, string>({ max: 5000 });
  /** Most phrases have no parameters, and a page has hundreds. */
  readonly #fixedTexts = new Map<string, string>();
  readonly #dateFormats = new Map<string, Intl.DateTimeFormat>();

  constructor(tag: string, catalog?: i18n) {
    // Node 22 has properties where Node 24 has methods.
    const locale = new Intl.Locale(tag) as unknown as LocaleInfo;
    this.tag = tag;
    this.direction = (locale.getTextInfo?.() ?? locale.textInfo)?.direction ?? 'ltr';
    this.firstWeekday = (locale.getWeekInfo?.() ?? locale.weekInfo)?.firstDay ?? 1;
    this.#catalog = catalog;
    this.#rules = { plurals: new Intl.PluralRules(tag), numbers: new Intl.NumberFormat(tag) };
  }

  /** The language's name for itself. */
  get name(): string {
    return new Intl.DisplayNames(this.tag, { type: 'language' }).of(this.tag) ?? this.tag;
  }

  translate(source: string, params: readonly PhraseParam[] = []): string {
    const fixed = params.length === 0 ? this.#fixedTexts.get(source) : undefined;
    if (fixed !== undefined) return fixed;
    const text = this.#format(source, params);
    if (params.length === 0 && this.#fixedTexts.size < MAX_FIXED_TEXTS)
      this.#fixedTexts.set(source, text);
    return text;
  }

  #format(source: string, params: readonly PhraseParam[]): string {
    const sourceParts = parsed.memo(source);
    const counted = countedIndex(sourceParts);
    const translation = this.#lookUp(source, counted === undefined ? undefined : params[counted]);
    if (translation === '') {
      return formatPhrase(sourceParts, params, { ...this.#rules, plurals: sourcePlurals });
    }
    const rules = { ...this.#rules, counted, isRightToLeft: this.direction === 'rtl' };
    return formatPhrase(parsed.memo(translation), params, rules);
  }

  formatNumber(value: number): string {
    return this.#rules.numbers.format(value);
  }

  /** A `unit` list has no “and”. */
  formatList(items: string[], type: Intl.ListFormatType = 'conjunction'): string {
    return items.length === 1
      ? items.join()
      : new Intl.ListFormat(this.tag, { type }).format(items);
  }

  formatDate(seconds: number, style: DateStyle, timeZone: string): string {
    const key = `${style} ${timeZone}`;
    let format = this.#dateFormats.get(key);
    if (!format) {
      const options = { ...DATE_STYLES[style], timeZone, calendar: 'gregory' };
      format = new Intl.DateTimeFormat(this.tag, options);
      this.#dateFormats.set(key, format);
    }
    return format.format(seconds * 1000);
  }

  /** Empty where there is no translation. Cached, because a page makes hundreds of lookups. */
  #lookUp(source: string, countParam?: PhraseParam): string {
    if (!this.#catalog) return '';
    const count = countParam === undefined ? undefined : Number(countParam);
    const key = count === undefined ? source : `${source}\0${count}`;
    let translation = this.#lookups.get(key);
    if (translation === undefined) {
      translation = this.#find(this.#catalog, source, count);
      this.#lookups.set(key, translation);
    }
    return translation;
  }

  #find(catalog: i18n, source: string, count?: number): string {
    const keys = count === undefined ? [source] : [source, `${source}\0other`];
    const found = catalog.t(keys, {
      lng: this.tag,
      count,
      defaultValue: '',
      skipInterpolation: true,
    });
    return typeof found === 'string' ? found : '';
  }
}
