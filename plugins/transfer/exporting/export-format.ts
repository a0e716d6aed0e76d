import { ExtensionPoint, type Rubric, type User } from 'rubric-cms';
import type { Entry } from 'rubric-cms/plugins/rubric';

export interface ExportContext {
  site: Rubric;
  user: User;
}

export interface ExportFormat {
  /** A phrase. */
  label: string;
  /** A phrase that says what it is good for. */
  description?: string;
  contentType: string;
  /** Without the dot. */
  extension: string;
  /** Gives the file in pieces, from batches of all that the user owns. */
  write(batches: AsyncIterable<Entry[]>, context: ExportContext): AsyncIterable<string>;
}

export const exportFormats = new ExtensionPoint<ExportFormat>('export format');

/** For formats in which everything needs an absolute link. A note gets that of its own page. */
export function addressOf(entry: Entry, site: Rubric): string {
  return entry.uri ?? site.urls.absolute(`/entry/${entry.id}`);
}
