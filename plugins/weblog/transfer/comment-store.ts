import { ExtensionPoint } from 'rubric-cms';
import type { Entry } from 'rubric-cms/plugins/rubric';
import type { Blog } from '../blogs/blog.ts';

/** A comment as export files have it. What is unknown is an empty string. */
export interface PortableComment {
  author: string;
  email: string;
  url: string;
  ip: string;
  /** Plain text. */
  text: string;
  created: number;
  status: 'approved' | 'pending' | 'junk';
}

/** How imports and exports reach comments, which are another plugin's. */
export interface CommentStore {
  add(entry: Entry, blog: Blog | undefined, comments: PortableComment[]): Promise<void>;
  /** The approved comments of a batch of entries, oldest first, by entry id. */
  read(entryIds: number[]): Promise<Map<number, PortableComment[]>>;
}

export const commentStores = new ExtensionPoint<CommentStore>('comment store');
