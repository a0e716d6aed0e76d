import { type Table, tableId } from '../schema/tables.ts';

export interface TableModule {
  table: Table;
  /** `wine-maker`, without the folder and the extension. */
  file: string;
  /** `wineMakerTable` */
  identifier: string;
}

const MAX_LENGTH = 40;

/** Names that are safe and distinct on any file system, in the order in which Biome sorts imports. */
export function nameModules(tables: Table[]): TableModule[] {
  const modules: TableModule[] = [];
  const taken = new Set<string>();
  for (const table of tables) {
    const stem = stemOf(tableId(table));
    let file = stem;
    for (let copy = 2; taken.has(file.replaceAll('-', '')); copy += 1) file = `${stem}-${copy}`;
    taken.add(file.replaceAll('-', ''));
    modules.push({ table, file, identifier: identifierOf(file) });
  }
  return modules.sort((a, b) => Buffer.compare(sortKey(a.file), sortKey(b.file)));
}

function stemOf(name: string): string {
  const spaced = name.normalize('NFKC').replace(/(\p{Ll})(\p{Lu})/gu, '$1 $2');
  const words = spaced.toLowerCase().match(/(?:(?!_)(?=[\p{L}\p{M}\d])\p{ID_Continue})+/gu) ?? [];
  const stem = [...words.join('-')].slice(0, MAX_LENGTH).join('');
  return stem.replace(/-$/, '') || 'unnamed';
}

function identifierOf(file: string): string {
  const camelCase = file.replace(/-(.)/gu, (_match, letter: string) => letter.toUpperCase());
  return /^\p{ID_Start}/u.test(camelCase) ? `${camelCase}Table` : `table${camelCase}`;
}

/** Numbers go by their size. */
function sortKey(file: string): Buffer {
  return Buffer.from(file.replace(/\d+/g, (digits) => digits.padStart(MAX_LENGTH, '0')));
}
