import { foldAccents, now, type RawBuilder, Service, sql } from 'rubric-cms';
import { EXCERPT_REACH, type Viewer } from 'rubric-cms/plugins/rubric';
import { replaceRow, type SavedLink } from '../storage/schedules.ts';
import { type Tables, WORDS_INDEX } from '../storage/tables.ts';
import type { Readable } from './readable.ts';

export type Copy = Tables['archive_copies'];

/** So many characters of a copy are searched. Indexing holds up other requests, so it is bounded. */
const SEARCHED_LENGTH = EXCERPT_REACH;

/** The saved copies. Every way of reading them takes a viewer, and gives that user's own alone. */
export class Copies extends Service {
  async get(entryId: number, viewer: Viewer): Promise<Copy | undefined> {
    const [copy] = await this.site.db.rows<Copy>(sql`
      select archive_copies.* from archive_copies join archive_texts using (entry_id)
      where entry_id = ${entryId} and ${isOwn(viewer)}`);
    return copy;
  }

  /** For those of the entries that have a copy: its text if that has any of the words, or else ''. */
  async textsAmong(ids: number[], viewer: Viewer, words: string[]): Promise<Map<number, string>> {
    if (!viewer || ids.length === 0) return new Map();
    const { db } = this.site;
    const hasWord = [
      sql`false`,
      ...words.map((word) => db.dialect.contains('words', foldAccents(word))),
    ];
    const rows = await db.rows<{ entry_id: number; text: string }>(sql`
      select entry_id, case when ${sql.join(hasWord, sql` or `)} then text else '' end as text
      from archive_texts where entry_id in (${sql.join(ids)}) and ${isOwn(viewer)}`);
    return new Map(rows.map((row) => [row.entry_id, row.text]));
  }

  /** A subquery for the entries whose copy has the folded text. */
  containing(folded: string, viewer: Viewer): RawBuilder<unknown> | undefined {
    if (!viewer) return undefined;
    return sql`select entry_id from archive_texts
      where entry_id in (${this.site.db.dialect.keysContaining(WORDS_INDEX, folded)}) and ${isOwn(viewer)}`;
  }

  /** Replaces the entry's copy. Use it inside a transaction. */
  async store(
    { id: entry_id, userId: user_id }: SavedLink,
    url: string,
    readable: Readable,
  ): Promise<void> {
    const { db } = this.site;
    const html = storable(readable.html);
    const text = storable(readable.text.slice(0, SEARCHED_LENGTH));
    await replaceRow(db, 'archive_copies', { entry_id, saved: now(), url, html });
    await replaceRow(db, 'archive_texts', { entry_id, user_id, text, words: foldAccents(text) });
  }
}

function isOwn(viewer: Viewer): RawBuilder<boolean> {
  return viewer ? sql`archive_texts.user_id = ${viewer.id}` : sql`false`;
}

function storable(text: string): string {
  return text.toWellFormed().replaceAll('\0', '');
}
