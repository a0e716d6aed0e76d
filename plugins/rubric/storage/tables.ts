import { defineEntity, type Generated, p, type SubstringIndex } from 'rubric-cms';
import type { EntryStatus } from './entry.ts';

/** The columns that the tags and the counts repeat, so that their indexes can answer alone. */
export interface Placement {
  user_id: number;
  audience: number;
  listed: boolean;
}

export interface Tables {
  entries: Placement & {
    id: Generated<number>;
    uri: string | null;
    uri_hash: string | null;
    loose_hash: string | null;
    title: string;
    description: string | null;
    body: string | null;
    status: EntryStatus;
    created: number;
    modified: number;
    /** Whether a public, listed entry with a lower id has the same link. */
    repeated: boolean;
  };
  entry_tags: Placement & {
    entry_id: number;
    position: number;
    key: string;
    name: string;
    value: string | null;
    value_key: string | null;
    created: number;
  };
  /** Text folded for searching. `words` has the link and the tags too, and no accents. */
  entry_texts: {
    entry_id: number;
    title: string;
    description: string;
    body: string;
    words: string;
  };
  entry_counts: { facet: string; user_id: number; audience: number; key: string; total: number };
}

export const WORDS_INDEX: SubstringIndex = {
  table: 'entry_texts',
  key: 'entry_id',
  column: 'words',
};

/** For other plugins' entities to refer to. Write through `Entries`, which keeps the indexes. */
export const EntryEntity = defineEntity({
  name: 'EntryRow',
  tableName: 'entries',
  properties: {
    id: p.integer().primary(),
    userId: p.integer(),
    uri: p.text().nullable(),
    uriHash: p.string().nullable(),
    title: p.text(),
    description: p.text().nullable(),
    body: p.text().nullable(),
    status: p.string().$type<EntryStatus>(),
    created: p.integer(),
    modified: p.integer(),
    audience: p.integer(),
    listed: p.boolean(),
    repeated: p.boolean(),
  },
});
