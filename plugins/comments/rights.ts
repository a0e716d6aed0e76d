// Conditions on a table that has a `blog_id`.

import { type RawBuilder, sql, type User } from 'rubric-cms';
import { visibleTo } from 'rubric-cms/plugins/rubric';

export function inBlogManagedBy(user: User): RawBuilder<unknown> {
  return user.role === 'admin'
    ? sql`blog_id is not null`
    : sql`blog_id in (select blog_id from blog_members where user_id = ${user.id} and role = 'owner')`;
}

/** An entry's author moderates its comments, and so do those who manage the blog, while they may see the entry. */
export function mayModerate(user: User): RawBuilder<unknown> {
  return sql`${visibleTo(user)} and (entries.user_id = ${user.id} or ${inBlogManagedBy(user)})`;
}
