import type {
  ColumnDefinitionBuilder,
  Dialect,
  Kysely,
  Migration,
  SubstringIndex,
} from 'rubric-cms';

/** A row is about the link that its entry had then. Editing the link makes the entry due again. */
interface Schedule {
  entry_id: number;
  uri_hash: string;
  /** When to visit the link next. Null means never. */
  due: number | null;
  /** Why the last visit failed, if it did. */
  problem: string | null;
}

export interface Tables {
  archive_copies: {
    entry_id: number;
    saved: number;
    url: string;
    /** Sanitized. */
    html: string;
  };
  /** The start of a copy as plain text, and in `words`, folded for searching. */
  archive_texts: { entry_id: number; user_id: number; words: string; text: string };
  /** Kept apart from the copies, so that a failure cannot touch one. */
  archive_attempts: Schedule & { failures: number };
  archive_checks: Schedule & {
    /** When the link's server last answered, whatever it said. Null if it did not the last time. */
    answered: number | null;
    failed_days: number;
    /** When `failed_days` last grew. */
    failed: number | null;
    moved_to: string | null;
  };
}

export const WORDS_INDEX: SubstringIndex = {
  table: 'archive_texts',
  key: 'entry_id',
  column: 'words',
};

const required = (column: ColumnDefinitionBuilder) => column.notNull();

function tableByEntry({ schema }: Kysely<unknown>, name: keyof Tables) {
  return schema
    .createTable(name)
    .addColumn('entry_id', 'integer', (column) =>
      column.primaryKey().references('entries.id').onDelete('cascade'),
    );
}

function scheduleTable(db: Kysely<unknown>, name: keyof Tables) {
  return tableByEntry(db, name)
    .addColumn('uri_hash', 'text', required)
    .addColumn('due', 'bigint')
    .addColumn('problem', 'text');
}

async function createCopies(db: Kysely<unknown>, dialect: Dialect): Promise<void> {
  await tableByEntry(db, 'archive_copies')
    .addColumn('saved', 'bigint', required)
    .addColumn('url', 'text', required)
    .addColumn('html', 'text', required)
    .execute();
  await tableByEntry(db, 'archive_texts')
    .addColumn('user_id', 'integer', required)
    .addColumn('words', 'text', required)
    .addColumn('text', 'text', required)
    .execute();
  await dialect.createSubstringIndex(db, WORDS_INDEX);
  await scheduleTable(db, 'archive_attempts').addColumn('failures', 'integer', required).execute();
}

async function createChecks(db: Kysely<unknown>): Promise<void> {
  await scheduleTable(db, 'archive_checks')
    .addColumn('answered', 'bigint')
    .addColumn('failed_days', 'integer', required)
    .addColumn('failed', 'bigint')
    .addColumn('moved_to', 'text')
    .execute();
}

export const migrations: Migration[] = [createCopies, createChecks];
