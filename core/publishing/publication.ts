import { ExtensionPoint } from '../registries/registry.ts';

/** One file of a publication. */
export interface Page {
  /** The key of what it is made from, such as `entry 12`. A source has any number of pages. */
  source: string;
  /** Within the publication's folder, with forward slashes. */
  path: string;
  /** What the build callbacks are told about it. */
  context?: Record<string, unknown>;
  render(): string | Buffer | Promise<string | Buffer>;
}

/** The source that stands for all sources. */
export const EVERYTHING = '*';

/** A publication as it stands for one build. It may cache what it reads. */
export interface Edition {
  /** Stands for all that every page depends on, such as the templates. A new one rebuilds them all. */
  fingerprint: string;
  allSources(): Promise<string[]>;
  /**
   * The sources that the changes have made stale, including those that no longer have pages. It
   * runs in the transaction that takes the changes off the queue, so it may keep records of its own.
   */
  sourcesAffectedBy(changes: string[]): Promise<string[]>;
  /** The pages that a batch of sources have now. Any other file of theirs is removed. */
  pagesOf(sources: string[]): Promise<Page[]>;
}

/** A kind of folder that the publisher keeps up to date. One of them is named `KIND:ID`. */
export interface PublicationKind {
  ids(): Promise<string[]>;
  folderOf(id: string): string;
  /** Undefined if the publication is gone, which removes its files. */
  open(id: string): Promise<Edition | undefined>;
}

export const publicationKinds = new ExtensionPoint<PublicationKind>('kind of publication');

/** Counts of files. */
export interface BuildReport {
  written: number;
  unchanged: number;
  removed: number;
}

/** Counts of sources. */
export type ProgressListener = (done: number, total: number) => void | Promise<void>;

export interface BuildFilePayload {
  publication: string;
  source: string;
  path: string;
  /** The absolute path. */
  file: string;
  context: Record<string, unknown>;
}

declare module '../callbacks/names.ts' {
  interface Callbacks {
    BuildFileFilter: BuildFilePayload;
    /** Assign to `page.content` to change what is written. */
    BuildPage: BuildFilePayload & { page: { content: string } };
    BuildFile: BuildFilePayload;
  }
}
