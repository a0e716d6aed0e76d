import { createInstance } from 'i18next';
import { Language, SOURCE_LANGUAGE } from './language.ts';
import {
  canonicalTag,
  type LocaleFile,
  type LocaleProblem,
  readLocaleFolder,
} from './locale-files.ts';

/** Every language that some locale file provides. */
export class Languages {
  readonly problems: LocaleProblem[] = [];
  readonly #languages = new Map<string, Language>();
  readonly #catalog = createInstance();

  /** Where two folders translate one phrase, the later one wins. */
  constructor(folders: string[]) {
    const files = [...new Set(folders)].flatMap(readLocaleFolder);
    this.problems = files.flatMap((file) => file.problems);

    const byTag = Map.groupBy(files, (file) => file.tag);
    const tags = [...byTag.keys()].filter((tag) => tag !== undefined);
    const resources = tags.map((tag) => [tag, { translation: toResource(byTag.get(tag) ?? []) }]);
    void this.#catalog.init({
      resources: Object.fromEntries(resources),
      initAsync: false,
      fallbackLng: false,
      keySeparator: false,
      nsSeparator: false,
      pluralSeparator: '\0',
    });
    for (const tag of new Set([SOURCE_LANGUAGE, ...tags])) {
      this.#languages.set(tag, new Language(tag, this.#catalog));
    }
  }

  all(): Language[] {
    return [...this.#languages.values()];
  }

  /** The best match for the first wish that has one: `de-AT`, then `de`, then any `de-*`. */
  choose(...wishes: (string | null | undefined)[]): Language {
    for (const wish of wishes) {
      const language = wish ? this.find(wish) : undefined;
      if (language) return language;
    }
    return this.#languages.get(SOURCE_LANGUAGE) as Language;
  }

  find(wish: string): Language | undefined {
    const exact = this.#languages.get(wish);
    if (exact) return exact;
    if (wish === '*') return undefined;
    const subtags = canonicalTag(wish)?.split('-') ?? [];
    for (let length = subtags.length; length > 0; length--) {
      const language = this.#languages.get(subtags.slice(0, length).join('-'));
      if (language) return language;
    }
    return this.all().find((language) => language.tag.split('-')[0] === subtags[0]);
  }
}

function toResource(files: LocaleFile[]): Record<string, string> {
  const merged = new Map(files.flatMap((file) => [...file.translations]));
  const pairs = [...merged].flatMap(([source, translation]) => {
    if (typeof translation === 'string') return [[source, translation]];
    return Object.entries(translation)
      .filter(([, form]) => form !== '')
      .map(([category, form]) => [`${source}\0${category}`, form]);
  });
  return Object.fromEntries(pairs);
}
