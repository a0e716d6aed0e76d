import type { ColumnDefinitionBuilder, Dialect, Generated, Kysely, Migration } from 'rubric-cms';
import type { PortableComment } from 'rubric-cms/plugins/weblog';

export type CommentStatus = PortableComment['status'];

export interface Comment extends PortableComment {
  id: number;
  entryId: number;
  /** Null for one that was imported into no blog, which every blog of its entry shows. */
  blogId: number | null;
  junkScore: number | null;
  /** What the junk filters said, a line each. */
  junkLog: string;
}

/** Someone who has commented on a blog, known by their email address. */
export interface Commenter {
  id: number;
  blogId: number;
  email: string;
  name: string;
  standing: 'none' | 'trusted' | 'banned';
}

declare module 'rubric-cms' {
  interface StoredObjects {
    comment: Comment;
    commenter: Commenter;
  }
}

export interface Tables {
  comments: PortableComment & {
    id: Generated<number>;
    entry_id: number;
    blog_id: number | null;
    junk_score: number | null;
    junk_log: string;
    /** When it got its status. */
    judged: number;
  };
  commenters: Omit<Commenter, 'id' | 'blogId'> & { id: Generated<number>; blog_id: number };
}

const required = (column: ColumnDefinitionBuilder) => column.notNull();
const goesWithBlog = (column: ColumnDefinitionBuilder) =>
  column.references('blogs.id').onDelete('cascade');

async function createComments({ schema }: Kysely<unknown>, dialect: Dialect): Promise<void> {
  await schema
    .createTable('comments')
    .addColumn('id', 'integer', dialect.serialKey)
    .addColumn('entry_id', 'integer', (column) =>
      column.notNull().references('entries.id').onDelete('cascade'),
    )
    .addColumn('blog_id', 'integer', goesWithBlog)
    .addColumn('status', 'text', required)
    .addColumn('created', 'bigint', required)
    .addColumn('judged', 'bigint', required)
    .addColumn('author', 'text', required)
    .addColumn('email', 'text', required)
    .addColumn('url', 'text', required)
    .addColumn('ip', 'text', required)
    .addColumn('junk_score', 'double precision')
    .addColumn('junk_log', 'text', required)
    .addColumn('text', 'text', required)
    .execute();
  const indexes = {
    comments_by_entry: ['entry_id', 'status', 'created'],
    comments_by_blog: ['blog_id', 'status', 'created'],
    comments_by_email: ['email', 'blog_id'],
  };
  for (const [name, columns] of Object.entries(indexes)) {
    await schema.createIndex(name).on('comments').columns(columns).execute();
  }
  await schema
    .createTable('commenters')
    .addColumn('id', 'integer', dialect.serialKey)
    .addColumn('blog_id', 'integer', (column) => goesWithBlog(column.notNull()))
    .addColumn('email', 'text', required)
    .addColumn('name', 'text', required)
    .addColumn('standing', 'text', required)
    .addUniqueConstraint('commenters_by_email', ['blog_id', 'email'])
    .execute();
}

export const migrations: Migration[] = [createComments];
