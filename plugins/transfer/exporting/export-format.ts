import { ExtensionPoint, type Rubric, type User } from 'rubric-cms';
import type { Entry } from 'rubric-cms/plugins/rubric';

export interface ExportContext {
  site: Rubric;
  user: User;
}

export interface ExportFormat {
  /** A phrase. */
  label: string;
  contentType: string;
  /** Without the dot. */
  extension: string;
  /** Gives the file in pieces, from batches of all that the user owns. */
  write(batches: AsyncIterable<Entry[]>, context: ExportContext): AsyncIterable<string>;
}

export const exportFormats = new ExtensionPoint<ExportFormat>('export format');
