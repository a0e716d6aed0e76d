import {
  failed,
  inBatches,
  type RawBuilder,
  type Result,
  Service,
  sql,
  type User,
} from 'rubric-cms';
import type { Blog } from 'rubric-cms/plugins/weblog';
import { inBlogManagedBy } from './rights.ts';
import type { Comment, Commenter } from './storage.ts';

/** What a blog knows of the people who have commented on it. */
export class Commenters extends Service {
  async find(blog: Blog, email: string): Promise<Commenter | undefined> {
    return (await this.#select(sql`blog_id = ${blog.id} and email = ${email.toLowerCase()}`))[0];
  }

  async hasApprovedComment(blog: Blog, email: string): Promise<boolean> {
    const rows = await this.site.db.rows(sql`
      select 1 from comments
      where email = ${email.toLowerCase()} and blog_id = ${blog.id} and status = 'approved' limit 1`);
    return rows.length > 0;
  }

  /** Junk makes no commenter, or the list would be of spammers' inventions. */
  async remember({ blogId, email, author, status }: Comment): Promise<void> {
    if (blogId === null || email === '' || status === 'junk') return;
    await this.site.db.rows(sql`
      insert into commenters (blog_id, email, name, standing)
      values (${blogId}, ${email.toLowerCase()}, ${author}, 'none') on conflict do nothing`);
  }

  list(blog: Blog, limit: number, offset: number): Promise<Commenter[]> {
    return this.#select(sql`blog_id = ${blog.id} order by email limit ${limit} offset ${offset}`);
  }

  async count(blog: Blog): Promise<number> {
    const [row] = await this.site.db.rows<{ total: number }>(sql`
      select count(*) as total from commenters where blog_id = ${blog.id}`);
    return Number(row?.total);
  }

  /** Those of the commenters whose blogs the user manages. */
  async managedBy(user: User, ids: number[]): Promise<Commenter[]> {
    const commenters: Commenter[] = [];
    for (const batch of inBatches(ids)) {
      commenters.push(
        ...(await this.#select(sql`id in (${sql.join(batch)}) and ${inBlogManagedBy(user)}`)),
      );
    }
    return commenters;
  }

  setStanding(commenters: Commenter[], standing: Commenter['standing']): Promise<Result<true>> {
    const { db, objects } = this.site;
    return db.transaction(async () => {
      for (const previous of commenters) {
        const saved = await objects.save(
          'commenter',
          { ...previous, standing },
          previous,
          async (edited) => {
            await db.rows(
              sql`update commenters set standing = ${edited.standing} where id = ${previous.id}`,
            );
            return { ...previous, standing: edited.standing };
          },
        );
        if (failed(saved)) return this.fail(saved);
      }
      return true;
    });
  }

  #select(clauses: RawBuilder<unknown>): Promise<Commenter[]> {
    return this.site.db.rows(sql`
      select id, blog_id as "blogId", email, name, standing from commenters where ${clauses}`);
  }
}
