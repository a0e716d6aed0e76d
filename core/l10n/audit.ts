import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { extractPhrases } from './extraction.ts';
import { SOURCE_LANGUAGE } from './language.ts';
import {
  type LocaleFile,
  type LocaleProblem,
  pluralCategories,
  readLocaleFolder,
  type Translation,
} from './locale-files.ts';
import { countedIndex, parsePhrase } from './phrases.ts';

/** Something with an `l10n/` folder: the kernel, a plugin or the site. */
export interface Component {
  id: string;
  l10nFolder: string;
  /** Where the phrases are that its locale files should translate. */
  sourceFolders: string[];
  /** The `l10n/` folders whose translations it need not repeat. */
  buildsOn: string[];
}

export interface FileReport {
  file: string;
  missing: string[];
  unused: string[];
  malformed: LocaleProblem[];
}

export function auditComponent(component: Component): FileReport[] {
  const files = readLocaleFolder(component.l10nFolder);
  if (files.length === 0) return [];
  const phrases = extractPhrases(component.sourceFolders);
  const all = [...files, ...component.buildsOn.flatMap(readLocaleFolder)];

  return files.map(({ file, tag, translations, problems }) => {
    // Phrases are English, so an English file holds only what its author wants worded otherwise.
    const needsAll = tag !== undefined && tag.split('-')[0] !== SOURCE_LANGUAGE;
    const isMalformed = (source: string) => problems.some(({ detail }) => detail === source);
    return {
      file,
      missing: needsAll ? untranslated(phrases, all, tag).filter((each) => !isMalformed(each)) : [],
      unused: [...translations.keys()].filter((source) => !phrases.has(source)),
      malformed: problems,
    };
  });
}

/** Adds a blank for each phrase that has no translation yet, and gives the number of blanks. */
export function writeBlanks(component: Component, tag: string): { file: string; blanks: number } {
  const file = join(component.l10nFolder, `${tag}.json`);
  const all = [component.l10nFolder, ...component.buildsOn].flatMap(readLocaleFolder);
  const missing = untranslated(extractPhrases(component.sourceFolders), all, tag);
  const existing = existsSync(file) ? JSON.parse(new TextDecoder().decode(readFileSync(file))) : {};
  const added = missing.filter((source) => !Object.hasOwn(existing, source));
  const blanks = Object.fromEntries(added.map((source) => [source, blankFor(source, tag)]));

  mkdirSync(dirname(file), { recursive: true });
  writeFileSync(file, `${JSON.stringify({ ...existing, ...blanks }, null, 2)}\n`);
  return { file, blanks: missing.length };
}

/** A regional file, such as `de-AT`, needs only what its language's file lacks. */
function untranslated(phrases: Set<string>, files: LocaleFile[], tag: string): string[] {
  const covering = files.filter((file) => `${tag}-`.startsWith(`${file.tag}-`));
  return [...phrases].filter((source) => !covering.some((file) => file.translations.has(source)));
}

function blankFor(source: string, tag: string): Translation {
  if (countedIndex(parsePhrase(source)) === undefined) return '';
  return Object.fromEntries(pluralCategories(tag).map((category) => [category, '']));
}
