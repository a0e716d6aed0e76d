import { ExtensionPoint, type Rubric } from 'rubric-cms';
import { isFollowable } from '../links/schemes.ts';
import type { Entry } from '../storage/entry.ts';

/** One page of entries, ready to be written in some format. */
export interface Listing {
  title: string;
  /** The absolute address of the listing as a web page, and as it was asked for. */
  pageUrl: string;
  selfUrl: string;
  entries: Entry[];
  count: number;
  page: number;
  pages: number;
  perPage: number;
  /** The constraints that were not understood, as `name/value`. */
  invalid: string[];
}

/** A value of `?format=`, other than `html`. */
export interface ListingFormat {
  contentType: string;
  /** With it, pages offer the format to feed readers under this name. */
  feedName?: string;
  write(listing: Listing, site: Rubric): string;
}

export const listingFormats = new ExtensionPoint<ListingFormat>('listing format');

export function permalink(site: Rubric, entry: Entry): string {
  return site.urls.absolute(`/entry/${entry.id}`);
}

/** Where an entry's title leads: its link or, for a note, the entry itself. */
export function targetOf(site: Rubric, entry: Entry): string {
  return entry.uri !== null && isFollowable(entry.uri) ? entry.uri : permalink(site, entry);
}
