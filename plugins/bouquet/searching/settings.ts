import { phrase, z } from 'rubric-cms';

const SYSTEM_TABLES = '^(?:information_schema|pg_|sql_|sqlite_)';

export function parsePattern(source: string): RegExp | undefined {
  try {
    return new RegExp(source);
  } catch {
    return undefined;
  }
}

const seconds = z.number().positive().max(3600);
const fileOnly = { fileOnly: true };

export const bouquetSettings = {
  page_size: z
    .int()
    .min(1)
    .max(500)
    .default(25)
    .meta({ title: phrase('Rows on a page') }),
  time_limit: seconds.default(10).meta({ title: phrase('Seconds that a search may take') }),
  download_time_limit: seconds
    .default(60)
    .meta({ title: phrase('Seconds that preparing a download may take') }),

  // The defaults of `rubric bouquet`. `exclude` also holds for the site's own tables.
  exclude: z
    .string()
    .refine(parsePattern, phrase('It must be a regular expression.'))
    .default(SYSTEM_TABLES)
    .meta(fileOnly),
  output_dir: z.string().default('plugins').meta(fileOnly),
  tmpl_path: z.string().optional().meta(fileOnly),
  remove: z.boolean().default(false).meta(fileOnly),
  verbose: z.boolean().default(false).meta(fileOnly),
};

/** The settings of a generated plugin. `database` is a URL, or a file from the site's folder. */
export function databaseSettings(database: string) {
  return {
    // An administrator who could change it could read any database that the server can.
    database: z.string().min(1).default(database).meta(fileOnly),
    password: z
      .string()
      .optional()
      .meta({ title: phrase('Password of a PostgreSQL database'), secret: true }),
  };
}

export type DatabaseSettings = ReturnType<typeof databaseSettings>;

/** An empty pattern leaves out nothing. */
export function isExcluded(id: string, pattern: string): boolean {
  return pattern !== '' && new RegExp(pattern).test(id);
}
