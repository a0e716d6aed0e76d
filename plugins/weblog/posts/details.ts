import type { Database } from 'rubric-cms';
import type { Entry } from 'rubric-cms/plugins/rubric';
import type { Tables } from '../storage/tables.ts';
import { shorten, slugify } from './slugs.ts';

/** What blogs know of an entry beyond its own fields. */
export interface PostDetails {
  /** A standalone page, which is in the menu and in no list or feed. */
  isPage: boolean;
  allowComments: boolean;
  /** The slug that it should get in a blog where it has none yet. */
  wantedSlug: string | null;
  /** Where to send TrackBacks once it is published. */
  pingUrls: string[];
}

export const USUAL_DETAILS: PostDetails = {
  isPage: false,
  allowComments: true,
  wantedSlug: null,
  pingUrls: [],
};

/** Reads a batch, and gives a function that has the details of any entry in it. */
export async function readDetails(
  db: Database,
  entryIds: number[],
): Promise<(id: number) => PostDetails> {
  const select = db.query<Tables>().selectFrom('post_details').selectAll();
  const rows =
    entryIds.length === 0 ? [] : await select.where('entry_id', 'in', entryIds).execute();
  const details = new Map<number, PostDetails>();
  for (const row of rows) {
    details.set(row.entry_id, {
      isPage: Boolean(row.is_page),
      allowComments: Boolean(row.allow_comments),
      wantedSlug: row.wanted_slug,
      pingUrls: JSON.parse(row.ping_urls),
    });
  }
  return (id) => details.get(id) ?? USUAL_DETAILS;
}

export async function writeDetails(
  db: Database,
  entryId: number,
  details: PostDetails,
): Promise<void> {
  const row = {
    is_page: details.isPage,
    allow_comments: details.allowComments,
    wanted_slug: details.wantedSlug,
    ping_urls: JSON.stringify(details.pingUrls),
  };
  await db
    .query<Tables>()
    .insertInto('post_details')
    .values({ entry_id: entryId, ...row })
    .onConflict((conflict) => conflict.column('entry_id').doUpdateSet(row))
    .execute();
}

export function slugWishOf(entry: Pick<Entry, 'title'>, details: PostDetails): string {
  return details.wantedSlug || shorten(slugify(entry.title)) || 'post';
}
