import { sql } from 'kysely';
import type { Dialect } from './dialect.ts';

const TRIGRAM_LENGTH = 3;

export const sqliteDialect: Dialect = {
  name: 'SQLite',

  serialKey: (column) => column.primaryKey().autoIncrement(),

  // SQLite moves past an id that is given to it by itself.
  advanceSerialKey: async () => {},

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
    if ([...text].length < TRIGRAM_LENGTH) {
      return sql`select ${sql.ref(key)} from ${sql.table(table)} where ${this.contains(column, text)}`;
    }
    const index = sql.table(`${table}_trigrams`);
    const quoted = `"${text.replaceAll('"', '""')}"`;
    return sql`select rowid from ${index} where ${index} match ${quoted}`;
  },

  contains: (column, text) => sql`instr(${sql.ref(column)}, ${text}) > 0`,
};
