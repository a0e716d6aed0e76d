import type { Generated } from 'rubric-cms';

export interface Tables {
  blogs: {
    id: Generated<number>;
    slug: string;
    name: string;
    description: string;
    language: string | null;
    time_zone: string | null;
    address: string | null;
    /** JSON. */
    tags: string;
    /** JSON. */
    settings: string;
  };
  blog_members: { blog_id: number; user_id: number; role: 'owner' | 'author' };
  blog_slugs: { blog_id: number; entry_id: number; slug: string };
  blog_uploads: {
    id: Generated<number>;
    blog_id: number;
    user_id: number | null;
    name: string;
    size: number;
  };
  post_details: {
    entry_id: number;
    is_page: boolean;
    allow_comments: boolean;
    wanted_slug: string | null;
    /** JSON. */
    ping_urls: string;
  };
  post_revisions: { id: Generated<number>; entry_id: number; saved: number; content: string };
  /** Where each entry was last published, as JSON. It outlives the entry until the next build. */
  blog_placements: { blog_id: number; entry_id: number; placement: string };
  /** The entries of each list, numbered from the oldest, which is 0. */
  blog_listings: {
    blog_id: number;
    list: string;
    position: number;
    created: number;
    entry_id: number;
    label: string;
  };
}
