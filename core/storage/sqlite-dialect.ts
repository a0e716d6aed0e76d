import { sql } from 'kysely';
import type { Dialect } from './dialect.ts';

const TRIGRAM_LENGTH = 3;

function trigramsOf(text: string): string[] {
  const letters = [...text];
  return letters
    .slice(TRIGRAM_LENGTH - 1)
    .map((_last, start) => letters.slice(start, start + TRIGRAM_LENGTH).join(''));
}

function quote(phrase: string): string {
  return `"${phrase.replaceAll('"', '""')}"`;
}

export const sqliteDialect: Dialect = {
  name: 'SQLite',
  placeholder: () => '?',

  serialKey: (column) => column.primaryKey().autoIncrement(),

  // SQLite moves past an id that is given to it by itself.
  advanceSerialKey: async () => {},

  inKeyOrder: (table) => table.modifyEnd(sql`without rowid`),

  async createSubstringIndex(db, { table, key, column }) {
    const index = `${table}_trigrams`;
    const add = `insert into ${index} (rowid, ${column}) values (new.${key}, new.${column});`;
    const remove = `insert into ${index} (${index}, rowid, ${column})
      values ('delete', old.${key}, old.${column});`;
    const statements = [
      `create virtual table ${index} using fts5(${column}, content=${table}, content_rowid=${key},
        columnsize=0, tokenize='trigram case_sensitive 1')`,
      `create trigger ${index}_insert after insert on ${table} begin ${add} end`,
      `create trigger ${index}_delete after delete on ${table} begin ${remove} end`,
      `create trigger ${index}_update after update on ${table} begin ${remove} ${add} end`,
    ];
    for (const statement of statements) await sql.raw(statement).execute(db);
  },

  keysContaining({ table, key, column }, text) {
    const trigrams = trigramsOf(text);
    const scan = sql`select ${sql.ref(key)} from ${sql.table(table)} where ${this.contains(column, text)}`;
    if (trigrams.length === 0) return scan;

    const index = sql.table(`${table}_trigrams`);
    const matching = (phrases: string[]) =>
      sql`select rowid from ${index} where ${index} match ${phrases.map(quote).join(' ')}`;
    const distinct = [...new Set(trigrams)];
    if (distinct.length === trigrams.length) return matching([text]);
    // The index walks a trigram's places once for each time that a phrase has it, which takes
    // minutes where both texts are long runs. So here it only narrows the rows.
    return sql`${scan} and ${sql.ref(key)} in (${matching(distinct)})`;
  },

  contains: (column, text) => sql`instr(${sql.ref(column)}, ${text}) > 0`,

  merge: ({ runs, order }) => sql`${sql.join(runs, sql` union all `)} order by ${order}`,
};
