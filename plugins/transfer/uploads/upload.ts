import { defineEntity, type InferEntity, type Kysely, p } from 'rubric-cms';
import type { ImportOptions } from '../importing/import-format.ts';
import type { ImportReport } from '../importing/report.ts';

/** A file is checked by a dry run, and then waits until its user starts the import. */
export type UploadState = 'checking' | 'ready' | 'importing' | 'done' | 'failed';

export type UploadChoices = Pick<ImportOptions, 'isPublic' | 'encoding' | 'dateOrder'>;

/** One of a file's first records, as it would be saved. */
export interface Sample {
  title: string;
  uri?: string;
  tags: string;
  created?: number;
  isPrivate: boolean;
}

export interface UploadDetails {
  choices: UploadChoices;
  /** The tag of the language that the report is written in. */
  language: string;
  progress?: { read: number; percent: number };
  samples?: Sample[];
  /** It has only the first warnings. All of them are in a file beside the upload. */
  report?: ImportReport & { warningCount: number };
  error?: string;
}

/** A user has one upload at a time, which bounds the space that uploads take. */
export const UploadEntity = defineEntity({
  name: 'ImportUpload',
  tableName: 'import_uploads',
  properties: {
    userId: p.integer().primary(),
    /** Names its files. */
    token: p.string(),
    fileName: p.text(),
    state: p.string().$type<UploadState>(),
    details: p.json<UploadDetails>(),
    created: p.integer(),
  },
});

export type Upload = InferEntity<typeof UploadEntity>;

export function isBusy({ state }: Upload): boolean {
  return state === 'checking' || state === 'importing';
}

export async function createImportUploads({ schema }: Kysely<unknown>): Promise<void> {
  await schema
    .createTable('import_uploads')
    .addColumn('user_id', 'integer', (column) =>
      column.primaryKey().references('users.id').onDelete('cascade'),
    )
    .addColumn('token', 'text', (column) => column.notNull())
    .addColumn('file_name', 'text', (column) => column.notNull())
    .addColumn('state', 'text', (column) => column.notNull())
    .addColumn('details', 'json', (column) => column.notNull())
    .addColumn('created', 'bigint', (column) => column.notNull())
    .execute();
}
