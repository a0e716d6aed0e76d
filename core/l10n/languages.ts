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
    const tags = widening(canonicalTag(wish) ?? '');
    for (const tag of tags) {
      const language = this.#load(tag)?.language;
      if (language) return language;
    }
    return this.all().find((language) => language.tag.split('-')[0] === tags.at(-1));
  }

  #load(tag: string): Loaded | undefined {
    if (this.#paths.has(tag) && !this.#loaded.has(tag)) this.#loaded.set(tag, this.#read(tag));
    return this.#loaded.get(tag);
  }

  /** A region's catalog also holds its language's phrases, to fall back on. */
  #read(tag: string): Loaded {
    const filesOf = (each: string) => (this.#paths.get(each) ?? []).map(readLocaleFile);
    const own = filesOf(tag);
    const problems = own.flatMap((file) => file.problems);
    if (!own.some((file) => file.tag))
      return { problems, language: tag === SOURCE_LANGUAGE ? new Language(tag) : undefined };
    const inherited = widening(tag).slice(1).flatMap(filesOf);
    return { problems, language: new Language(tag, catalogOf([...own, ...inherited])) };
  }
}

/** `zh-Hant-TW`, `zh-Hant`, `zh`. */
function widening(tag: string): string[] {
  const subtags = tag.split('-');
  return subtags.map((_subtag, dropped) => subtags.slice(0, subtags.length - dropped).join('-'));
}

function catalogOf(files: LocaleFile[]): i18n {
  const resources = [...Map.groupBy(files, (file) => file.tag)]
    .filter(([tag]) => tag !== undefined)
    .map(([tag, filesOfTag]) => [tag, { translation: toResource(filesOfTag) }]);
  const catalog = createInstance();
  void catalog.init({
    resources: Object.fromEntries(resources),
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
