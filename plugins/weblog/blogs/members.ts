import { notFound, Publisher, type Result, Service, sql, type User } from 'rubric-cms';
import { type Blog, type BlogRole, publicationOf } from './blog.ts';

export interface Member {
  id: number;
  name: string;
  role: BlogRole;
}

/** Who belongs to a blog, and what they may do there. */
export class Members extends Service {
  of(blog: Blog): Promise<Member[]> {
    return this.site.db.rows(sql`
      select users.id, users.name, blog_members.role
      from blog_members join users on users.id = blog_members.user_id
      where blog_id = ${blog.id} order by users.name_key`);
  }

  async roleOf(blog: Blog, user: Pick<User, 'id'>): Promise<BlogRole | undefined> {
    const [member] = await this.site.db.rows<Pick<Member, 'role'>>(sql`
      select role from blog_members where user_id = ${user.id} and blog_id = ${blog.id}`);
    return member?.role;
  }

  /** Members write. Owners manage, and so do the site's administrators. */
  async rightsOf(blog: Blog, user: User): Promise<{ write: boolean; manage: boolean }> {
    const role = user.role === 'reader' ? undefined : await this.roleOf(blog, user);
    return { write: role !== undefined, manage: role === 'owner' || user.role === 'admin' };
  }

  /** Adds the user, changes their role or, without a role, takes them out. */
  set(blog: Blog, user: User, role: BlogRole | undefined): Promise<Result<true>> {
    const { db } = this.site;
    return db.transaction(async () => {
      const members = await this.of(blog);
      const owners = members.filter((member) => member.role === 'owner');
      if (role !== 'owner' && owners.length === 1 && owners[0]?.id === user.id) {
        return this.error('A blog needs an owner.').withStatus(409);
      }
      if (role && user.role === 'reader') return this.error('“[_1]” may not post.', user.name);
      if (!role && !members.some((member) => member.id === user.id)) return this.fail(notFound());

      await db.rows(
        sql`delete from blog_members where user_id = ${user.id} and blog_id = ${blog.id}`,
      );
      if (role) {
        await db.rows(sql`
          insert into blog_members (user_id, blog_id, role) values (${user.id}, ${blog.id}, ${role})`);
      }
      await this.site.instanceOf(Publisher).markStale(publicationOf(blog));
      return true;
    });
  }
}
