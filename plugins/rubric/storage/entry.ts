import type { Unsaved } from 'rubric-cms';
import type { Tag } from '../tags/tags.ts';

export const ENTRY_STATUSES = ['published', 'draft', 'scheduled'] as const;

export type EntryStatus = (typeof ENTRY_STATUSES)[number];

/** A bookmark, a note or a blog post. Times are Unix seconds. */
export interface Entry {
  id: number;
  userId: number;
  userName: string;
  uri: string | null;
  /** The MD5 of `uri`. Saving keeps it in step. */
  uriHash: string | null;
  title: string;
  description: string | null;
  body: string | null;
  tags: Tag[];
  status: EntryStatus;
  created: number;
  modified: number;
}

export type EntryDraft = Unsaved<Entry>;

declare module 'rubric-cms' {
  interface StoredObjects {
    entry: Entry;
  }
}
