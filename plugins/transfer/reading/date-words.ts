// The words in a date that `Date.parse` does not know.

const LANGUAGES = ['en', 'de', 'fr', 'es', 'it', 'pt', 'nl', 'sv', 'pl', 'ru'];

/** In hours east of Greenwich. The American meanings are those of mail and feeds. */
const ZONES: Record<string, number> = {
  ...{ EST: -5, EDT: -4, CST: -6, CDT: -5, MST: -7, MDT: -6, PST: -8, PDT: -7 },
  ...{ WET: 0, WEST: 1, CET: 1, CEST: 2, MEZ: 1, MESZ: 2, EET: 2, EEST: 3, JST: 9 },
};

/** English names by lower-case names in any of the languages. Made when first needed, as that is slow. */
let months: Map<string, string> | undefined;

function monthNames(language: string, month: 'long' | 'short'): string[] {
  // With a day, a month takes the form that it has in a date.
  const format = new Intl.DateTimeFormat(language, { day: 'numeric', month, timeZone: 'UTC' });
  return Array.from({ length: 12 }, (_, index) => {
    const parts = format.formatToParts(Date.UTC(2000, index));
    const name = parts.find(({ type }) => type === 'month')?.value ?? '';
    return name.replace('.', '').toLowerCase();
  });
}

function listMonths(): Map<string, string> {
  const english = monthNames('en', 'short');
  const lists = LANGUAGES.flatMap((each) => [monthNames(each, 'long'), monthNames(each, 'short')]);
  return new Map(
    lists.flatMap((names) => names.map((name, index) => [name, english[index] as string])),
  );
}

export function withEnglishMonth(text: string): string {
  return text.replace(/\p{L}{3,}/gu, (word) => {
    months ??= listMonths();
    return months.get(word.toLowerCase()) ?? word;
  });
}

export function withZoneAsOffset(text: string): string {
  return text.replace(/\b[A-Z]{3,4}\b(?!\))/, (name) => {
    const hours = ZONES[name];
    if (hours === undefined) return name;
    return `GMT${hours < 0 ? '-' : '+'}0${Math.abs(hours)}00`;
  });
}
