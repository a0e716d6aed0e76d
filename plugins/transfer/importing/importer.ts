import { setImmediate } from 'node:timers/promises';
import { failed, phrase, type Result, Service, translate } from 'rubric-cms';
import type { NewEntry } from 'rubric-cms/plugins/rubric';
import { ImportSource } from '../reading/source.ts';
import {
  type ImportFormat,
  type ImportOptions,
  type ImportRecord,
  importFormats,
} from './import-format.ts';
import { ImportRun } from './import-run.ts';
import { emptyReport, type ImportReport } from './report.ts';

/** Where an import stands after a batch. */
export interface ImportStep {
  /** What the batch added or, in a dry run, would have. */
  created: NewEntry[];
  read: number;
  /** From 0 to 1. */
  progress: number;
}

export type ImportSteps = AsyncGenerator<ImportStep, Result<ImportReport>>;

// Other requests wait while a batch is stored, so it is bounded both in records and in characters.
const BATCH_SIZE = 500;
const BATCH_LENGTH = 500_000;

/** Imports a file in any registered format. It never fetches anything. */
export class Importer extends Service {
  async importFile(path: string, options: ImportOptions): Promise<Result<ImportReport>> {
    const steps = this.importInSteps(path, options);
    let step = await steps.next();
    while (!step.done) step = await steps.next();
    return step.value;
  }

  /** Stores one batch each time that it is asked for a step, and returns the report at the end. */
  async *importInSteps(path: string, options: ImportOptions): ImportSteps {
    const source = await ImportSource.open(path, options.encoding);
    if (failed(source)) return this.fail(source);
    const chosen = this.#formatOf(source, options);
    if (failed(chosen)) return chosen;

    const report = emptyReport(chosen.key);
    const warn = (message: string) => void report.warnings.push(message);
    const records = await chosen.format.read(source, { ...options, site: this.site, warn });
    if (failed(records)) return this.fail(records);

    const run = new ImportRun(this.site, options, report);
    for await (const batch of batchesOf(records)) {
      const created = await run.store(batch);
      await setImmediate();
      yield { created, read: report.read, progress: source.progress };
    }
    if (report.read === 0) warn(translate('The file has no records.'));
    if (!options.dryRun) await this.#log(report);
    return report;
  }

  #formatOf(
    source: ImportSource,
    { user, isUpload }: ImportOptions,
  ): Result<{ key: string; format: ImportFormat }> {
    const formats = this.site
      .registry(importFormats)
      .entries()
      .map(({ key, item }) => ({ key, format: item }))
      .sort((a, b) => Number(a.format.isFallback ?? 0) - Number(b.format.isFallback ?? 0));
    const chosen = formats.find(({ format }) => format.detect(source));
    if (!chosen) {
      const known = formats.map(({ format }) => translate(format.label)).join(', ');
      return this.error('The file is in none of these formats: [_1]', known);
    }
    if (chosen.format.hasUsers && isUpload) {
      return this.error('This file has accounts in it. The site’s owner can import it by command.');
    }
    return chosen.format.hasUsers || user
      ? chosen
      : this.error('This command needs [_1].', '--user');
  }

  #log({ format, read, created, skipped }: ImportReport): Promise<void> {
    const message = phrase(
      'An import ([_1]) read [numf,_2], created [numf,_3] and skipped [numf,_4].',
    );
    return this.site.log({ class: 'entry', message, params: [format, read, created, skipped] });
  }
}

async function* batchesOf(records: AsyncIterable<ImportRecord>): AsyncGenerator<ImportRecord[]> {
  let batch: ImportRecord[] = [];
  let length = 0;
  for await (const record of records) {
    batch.push(record);
    length += (record.entry.description?.length ?? 0) + (record.entry.body?.length ?? 0);
    if (batch.length < BATCH_SIZE && length < BATCH_LENGTH) continue;
    yield batch;
    batch = [];
    length = 0;
  }
  if (batch.length > 0) yield batch;
}
