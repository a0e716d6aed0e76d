import type { Bookmark } from '../importing/bookmark-format.ts';

/** Pocket and Instapaper keep an item's state as the list that it is in. */
export function placeInList(list = ''): Partial<Bookmark> {
  if (/^unread$/i.test(list.trim())) return { isUnread: true };
  if (/^(read )?archived?$/i.test(list.trim())) return { isArchived: true };
  return { folders: [list] };
}
