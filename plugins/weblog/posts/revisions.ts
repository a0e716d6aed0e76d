import { failed, notFound, type Result, Service, sql } from 'rubric-cms';
import { Entries, type Entry, markupOf } from 'rubric-cms/plugins/rubric';
import { withMarkup } from './markup.ts';

type Content = Pick<Entry, 'uri' | 'title' | 'description' | 'body' | 'tags'>;

export interface Revision extends Content {
  id: number;
  /** When this text was written. */
  saved: number;
}

const KEPT_REVISIONS = 50;

/** The earlier texts of the entries of blogs' members. */
export class Revisions extends Service {
  /** Keeps the previous text if the save changes it. Tags alone make no revision. */
  async record(previous: Entry, entry: Entry): Promise<void> {
    const texts = ['uri', 'title', 'description', 'body'] as const;
    if (texts.every((field) => (previous[field] || '') === (entry[field] || ''))) return;
    const { id, modified, uri, title, description, body, tags } = previous;
    const content = JSON.stringify({ uri, title, description, body, tags } satisfies Content);
    await this.site.db.rows(sql`
      insert into post_revisions (entry_id, saved, content) values (${id}, ${modified}, ${content})`);
    await this.site.db.rows(sql`
      delete from post_revisions where entry_id = ${id} and id not in (
        select id from post_revisions where entry_id = ${id} order by id desc limit ${KEPT_REVISIONS})`);
  }

  /** Newest first. */
  async of(entry: Entry): Promise<Revision[]> {
    const rows = await this.site.db.rows<{ id: number; saved: number; content: string }>(sql`
      select id, saved, content from post_revisions where entry_id = ${entry.id} order by id desc`);
    return rows.map(({ id, saved, content }) => ({ id, saved, ...JSON.parse(content) }));
  }

  /** Brings back the text and its format. Other tags stay, so that it never changes who sees the entry. */
  async restore(entry: Entry, revisionId: number | undefined): Promise<Result<Entry>> {
    const revision = (await this.of(entry)).find(({ id }) => id === revisionId);
    if (!revision) return this.fail(notFound());
    const { uri, title, description, body } = revision;
    const tags = withMarkup(entry.tags, markupOf(revision));
    const restored = await this.site
      .instanceOf(Entries)
      .update(entry, { uri, title, description, body, tags });
    return failed(restored) ? this.fail(restored) : restored;
  }
}
