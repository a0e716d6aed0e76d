import { basename } from 'node:path';
import { createInstance, type i18n } from 'i18next';
import { Language, SOURCE_LANGUAGE } from './language.ts';
import {
  canonicalTag,
  type LocaleFile,
  type LocaleProblem,
  localeFilesIn,
  readLocaleFile,
} from './locale-files.ts';

interface Loaded {
  /** Absent when none of its files is usable. */
  language?: Language;
  problems: LocaleProblem[];
}

/** Every language that some locale file provides. A language's files are read when it is first needed. */
export class Languages {
  /** By the tag that their names give. */
  readonly #paths: Map<string, string[]>;
  readonly #loaded = new Map<string, Loaded>();

  /** Where two folders translate one phrase, the later one wins. */
  constructor(folders: string[]) {
    const paths = [...new Set(folders)].flatMap(localeFilesIn);
    const tagOf = (path: string) => canonicalTag(basename(path, '.json')) ?? path;
    this.#paths = new Map([[SOURCE_LANGUAGE, []], ...Map.groupBy(paths, tagOf)]);
  }

  get problems(): LocaleProblem[] {
    return [...this.#paths.keys()].flatMap((tag) => this.#load(tag)?.problems ?? []);
  }

  all(): Language[] {
    return [...this.#paths.keys()].flatMap((tag) => this.#load(tag)?.language ?? []);
  }

  /** The best match for the first wish that has one: `de-AT`, then `de`, then any `de-*`. */
  choose(...wishes: (string | null | undefined)[]): Language {
    for (const wish of wishes) {
      const language = wish ? this.find(wish) : undefined;
      if (language) return language;
    }
    return this.find(SOURCE_LANGUAGE) as Language;
  }

  find(wish: string): Language | undefined {
    const exact = this.#load(wish)?.language;
    if (exact) return exact;
    if (wish === '*') return undefined;
    const subtags = canonicalTag(wish)?.split('-') ?? [];
    for (let length = subtags.length; length > 0; length--) {
      const language = this.#load(subtags.slice(0, length).join('-'))?.language;
      if (language) return language;
    }
    return this.all().find((language) => language.tag.split('-')[0] === subtags[0]);
  }

  #load(tag: string): Loaded | undefined {
    const paths = this.#paths.get(tag);
    if (paths && !this.#loaded.has(tag)) this.#loaded.set(tag, load(tag, paths));
    return this.#loaded.get(tag);
  }
}

function load(tag: string, paths: string[]): Loaded {
  const files = paths.map(readLocaleFile);
  const problems = files.flatMap((file) => file.problems);
  if (files.some((file) => file.tag))
    return { problems, language: new Language(tag, catalogOf(tag, files)) };
  return { problems, language: tag === SOURCE_LANGUAGE ? new Language(tag) : undefined };
}

function catalogOf(tag: string, files: LocaleFile[]): i18n {
  const catalog = createInstance();
  void catalog.init({
    resources: { [tag]: { translation: toResource(files) } },
    initAsync: false,
    fallbackLng: false,
    keySeparator: false,
    nsSeparator: false,
    pluralSeparator: '\0',
  });
  return catalog;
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
