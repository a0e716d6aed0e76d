import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { decodeHTMLAttribute } from 'entities/decode';
import { parseAttributes, tagPattern } from './tag-syntax.ts';

const SOURCE_FILE = /(?<!\.test|\.d)\.(ts|js|mjs|hbs)$/;
const SKIPPED_FOLDERS = ['node_modules', 'static', 'scaffold'];
const TRANSLATING_CALL =
  /(?<!console\.|logger\.|Math\.)\b(?:translate|phrase|failure|error|log)\(\s*(['"`])((?:\\.|(?!\1)[^\\\n])*)\1/g;
const COMMENT_LINE = /^\s*(\/\/|\/?\*).*$/gm;

/** The phrases of `<MT_TRANS>` tags, and of the calls that translate, in the files of some folders. */
export function extractPhrases(folders: string[]): Set<string> {
  const phrases = folders
    .filter(existsSync)
    .flatMap(sourceFiles)
    .flatMap((file) => phrasesIn(readFileSync(file, 'utf8'), file.endsWith('.hbs')));
  return new Set(phrases.filter(hasWords).sort());
}

function sourceFiles(folder: string): string[] {
  return readdirSync(folder, { withFileTypes: true }).flatMap((entry) => {
    const path = join(folder, entry.name);
    if (entry.isDirectory()) return SKIPPED_FOLDERS.includes(entry.name) ? [] : sourceFiles(path);
    return SOURCE_FILE.test(entry.name) ? [path] : [];
  });
}

function phrasesIn(content: string, isTemplate: boolean): string[] {
  const text = isTemplate ? content : content.replace(COMMENT_LINE, '');
  const tagged = [...text.matchAll(tagPattern('MT_TRANS'))].map(([, attributes = '']) =>
    decodeHTMLAttribute(parseAttributes(attributes).get('phrase') ?? ''),
  );
  if (isTemplate) return tagged;
  const called = [...text.matchAll(TRANSLATING_CALL)].map(([, , literal = '']) => literal);
  return [...tagged, ...called].filter((each) => !each.includes('${')).map(unescapeLiteral);
}

function unescapeLiteral(literal: string): string {
  return literal.replace(/\\(?:u([0-9a-f]{4})|(.))/gi, (_match, hex, character) => {
    if (hex) return String.fromCharCode(Number.parseInt(hex, 16));
    return character === 'n' ? '\n' : character;
  });
}

/** `[_1]: [_2]` needs no translator. */
function hasWords(source: string): boolean {
  return /\p{L}/u.test(source);
}
