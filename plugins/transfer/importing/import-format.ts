import { ExtensionPoint, type Result, type Rubric, type User } from 'rubric-cms';
import type { Entry, ImportedEntry } from 'rubric-cms/plugins/rubric';
import type { DateOrder } from '../reading/dates.ts';
import type { ImportSource } from '../reading/source.ts';

export interface ImportOptions {
  /** Who gets the entries, for a format that names no users of its own. */
  user?: User;
  /** The slug of a blog, for the formats of blogs. */
  blog?: string;
  dryRun?: boolean;
  /** Whether entries are public where the file does not say. */
  isPublic?: boolean;
  encoding?: string;
  dateOrder?: DateOrder;
  /** Set for a file that a user uploaded, which may add no accounts. */
  isUpload?: boolean;
}

export interface ImportContext extends ImportOptions {
  site: Rubric;
  /** Adds a translated sentence to the report. */
  warn(message: string): void;
}

/** One bookmark, row or post of a file. */
export interface ImportRecord {
  /** Where it is in the file, translated: “line 12”. */
  place: string;
  /** The default owner is the import's user. An `id` is kept if no later one is in use. */
  entry: Partial<ImportedEntry>;
  /** The file's own id for it, which tells it from a record that says the very same. */
  sourceId?: string;
  /** Undefined where the file does not say. */
  isPrivate?: boolean;
  /** What had to be altered to read it. */
  warnings?: string[];
  /** Why it cannot be imported, if it cannot. */
  skip?: string;
  /** Never merged into the owner's entry for the same link. */
  standsAlone?: boolean;
  /** Runs in the transaction that creates the entry, to store what belongs with it. */
  onCreated?(entry: Entry): Promise<void>;
}

export interface ImportFormat {
  /** A phrase. */
  label: string;
  /** Whether the file names its users, so that the import needs none. */
  hasUsers?: boolean;
  /** Whether it has no sure sign, and so is asked only after all formats that have one. */
  isFallback?: boolean;
  /** Decides by content. The formats are asked in the order in which they were added. */
  detect(source: ImportSource): boolean;
  /** Gives a failure, before anything is changed, if the file cannot be read. */
  read(source: ImportSource, context: ImportContext): Promise<Result<AsyncIterable<ImportRecord>>>;
}

export const importFormats = new ExtensionPoint<ImportFormat>('import format');
