import {
  DAY,
  failed,
  inBatches,
  now,
  type RawBuilder,
  type Result,
  Service,
  singleLine,
  sql,
  type Unsaved,
  type User,
} from 'rubric-cms';
import type { Entry } from 'rubric-cms/plugins/rubric';
import {
  type Blog,
  Blogs,
  type PortableComment,
  settingsOf,
  WeblogPublisher,
  webAddress,
} from 'rubric-cms/plugins/weblog';
import { mayModerate } from './rights.ts';
import { blogCommentSettings, commentSettings } from './settings.ts';
import type { Comment, CommentStatus, Tables } from './storage.ts';

/** A comment with what a moderator needs to know of its entry. */
export interface ListedComment extends Comment {
  entryTitle: string;
}

/** Stores comments, and has their entries' pages rebuilt when what is published of them changes. */
export class Comments extends Service {
  add(draft: Unsaved<Comment>): Promise<Result<Comment>> {
    return this.site.objects.save<'comment', Comment>('comment', draft, null, async (comment) => {
      const insert = this.#query.insertInto('comments').values(toRow(comment)).returning('id');
      const saved = { ...comment, ...(await insert.executeTakeFirstOrThrow()) };
      if (saved.status === 'approved') await this.#republish([saved]);
      return saved;
    });
  }

  /** For an entry that is being imported, and so has no page yet. No callbacks fire. */
  async addImported(
    entry: Entry,
    blog: Blog | undefined,
    comments: PortableComment[],
  ): Promise<void> {
    const rows = comments.map((comment) => {
      const url = webAddress.safeParse(comment.url).success ? comment.url : '';
      const place = { entryId: entry.id, blogId: blog?.id ?? null };
      return toRow({ ...comment, ...place, url, junkScore: null, junkLog: '' });
    });
    for (const batch of inBatches(rows))
      await this.#query.insertInto('comments').values(batch).execute();
  }

  /** All of them or, after a veto, none. */
  setStatus(comments: Comment[], status: CommentStatus): Promise<Result<true>> {
    return this.site.db.transaction(async () => {
      for (const previous of comments.filter((comment) => comment.status !== status)) {
        const { id } = previous;
        const saved = await this.site.objects.save(
          'comment',
          { ...previous, status },
          previous,
          async (edited) => {
            await this.#query
              .updateTable('comments')
              .set(toRow(edited))
              .where('id', '=', id)
              .execute();
            return { ...edited, id };
          },
        );
        if (failed(saved)) return this.fail(saved);
      }
      await this.#republish(comments);
      return true;
    });
  }

  remove(comments: Comment[]): Promise<Result<true>> {
    return this.site.objects.remove('comment', comments, async () => {
      for (const ids of inBatches(comments.map(({ id }) => id))) {
        await this.#query.deleteFrom('comments').where('id', 'in', ids).execute();
      }
      await this.#republish(comments);
      return true;
    });
  }

  /** Oldest first, by entry id, for a batch of entries: those that one blog shows, or all. */
  async approved(entryIds: number[], blog?: Blog): Promise<Map<number, Comment[]>> {
    if (entryIds.length === 0) return new Map();
    const shown = blog ? sql`and (blog_id = ${blog.id} or blog_id is null)` : sql``;
    const comments = await this.#select(sql`
      entry_id in (${sql.join(entryIds)}) and comments.status = 'approved' ${shown}
      order by comments.created, comments.id`);
    return Map.groupBy(comments, (comment) => comment.entryId);
  }

  /** Those of a blog that the user may moderate, newest first. */
  list(
    blog: Blog,
    user: User,
    status: CommentStatus,
    limit: number,
    offset: number,
  ): Promise<ListedComment[]> {
    return this.#select(sql`${moderatedIn(blog, user)} and comments.status = ${status}
      order by comments.created desc, comments.id desc limit ${limit} offset ${offset}`);
  }

  async counts(blog: Blog, user: User): Promise<Map<CommentStatus, number>> {
    const rows = await this.site.db.rows<{ status: CommentStatus; total: number }>(sql`
      select comments.status, count(*) as total from comments join entries on entries.id = entry_id
      where ${moderatedIn(blog, user)} group by comments.status`);
    return new Map(rows.map(({ status, total }) => [status, Number(total)]));
  }

  /** Those of the comments that the user may moderate. */
  async moderatedBy(user: User, ids: number[]): Promise<Comment[]> {
    const comments: Comment[] = [];
    for (const batch of inBatches(ids)) {
      comments.push(
        ...(await this.#select(sql`comments.id in (${sql.join(batch)}) and ${mayModerate(user)}`)),
      );
    }
    return comments;
  }

  /** A comment is plain text, whatever it looks like. */
  htmlOf({ text }: Pick<Comment, 'text'>): string {
    return this.site.textFilters.apply(text, []);
  }

  /** Gives the number of comments removed. */
  async expireJunk(): Promise<number> {
    const blogs = await this.site.instanceOf(Blogs).all();
    let count = 0;
    for (const blog of [undefined, ...blogs]) {
      const settings = blog
        ? settingsOf(this.site, blog, blogCommentSettings)
        : this.site.settings.of(commentSettings);
      const { numDeletedRows } = await this.#query
        .deleteFrom('comments')
        .where('blog_id', blog ? '=' : 'is', blog?.id ?? null)
        .where('status', '=', 'junk')
        .where('judged', '<', now() - settings.junk_days * DAY)
        .executeTakeFirstOrThrow();
      count += Number(numDeletedRows);
    }
    return count;
  }

  async #republish(comments: Comment[]): Promise<void> {
    for (const ids of inBatches([...new Set(comments.map(({ entryId }) => entryId))])) {
      const entries = await this.site.db.rows<Pick<Entry, 'id' | 'userId'>>(sql`
        select id, user_id as "userId" from entries where id in (${sql.join(ids)})`);
      for (const entry of entries) await this.site.instanceOf(WeblogPublisher).rebuildEntry(entry);
    }
  }

  #select(clauses: RawBuilder<unknown>): Promise<ListedComment[]> {
    return this.site.db.rows(sql`
      select comments.id, entry_id as "entryId", blog_id as "blogId", comments.status, comments.created,
        author, email, url, ip, text, junk_score as "junkScore", junk_log as "junkLog",
        entries.title as "entryTitle"
      from comments join entries on entries.id = entry_id where ${clauses}`);
  }

  get #query() {
    return this.site.db.query<Tables>();
  }
}

function moderatedIn(blog: Blog, user: User): RawBuilder<unknown> {
  return sql`(blog_id = ${blog.id} or blog_id is null) and ${mayModerate(user)}`;
}

function toRow(comment: Unsaved<Comment>) {
  const line = (text: string) => singleLine(text.toWellFormed());
  return {
    entry_id: comment.entryId,
    blog_id: comment.blogId,
    status: comment.status,
    created: comment.created,
    judged: now(),
    author: line(comment.author),
    email: line(comment.email).toLowerCase(),
    url: line(comment.url),
    ip: line(comment.ip),
    text: comment.text.toWellFormed().replaceAll('\0', '\ufffd'),
    junk_score: comment.junkScore,
    junk_log: comment.junkLog,
  };
}
