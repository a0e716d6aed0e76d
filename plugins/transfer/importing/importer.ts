import { setImmediate } from 'node:timers/promises';
import { failed, phrase, type Result, Service, translate } from 'rubric-cms';
import { type ImportOptions, type ImportRecord, importFormats } from './import-format.ts';
import { type ImportReport, ImportRun } from './import-run.ts';
import { ImportSource } from './source.ts';

const BATCH_SIZE = 500;

/** Imports a file in any registered format. It never fetches anything. */
export class Importer extends Service {
  async importFile(path: string, options: ImportOptions): Promise<Result<ImportReport>> {
    const source = await ImportSource.open(path, options.encoding);
    if (failed(source)) return this.fail(source);
    const formats = this.site.registry(importFormats).entries();
    const { key, item: format } = formats.find(({ item }) => item.detect(source)) ?? {};
    if (!key || !format) {
      const known = formats.map(({ item }) => translate(item.label)).join(', ');
      return this.error('The file is in none of these formats: [_1]', known);
    }
    if (!format.hasUsers && !options.user) return this.error('This command needs [_1].', '--user');

    const run = new ImportRun(this.site, key, options);
    const { report } = run;
    const warn = (message: string) => void report.warnings.push(message);
    const records = await format.read(source, { ...options, site: this.site, warn });
    if (failed(records)) return this.fail(records);
    await storeAll(records, run);

    if (report.read === 0) warn(translate('The file has no records.'));
    if (!options.dryRun) {
      const message = phrase(
        'An import ([_1]) read [numf,_2], created [numf,_3] and skipped [numf,_4].',
      );
      await this.site.log({
        class: 'entry',
        message,
        params: [key, report.read, report.created, report.skipped],
      });
    }
    return report;
  }
}

async function storeAll(records: AsyncIterable<ImportRecord>, run: ImportRun): Promise<void> {
  let batch: ImportRecord[] = [];
  for await (const record of records) {
    batch.push(record);
    if (batch.length < BATCH_SIZE) continue;
    await run.store(batch);
    batch = [];
    await setImmediate();
  }
  await run.store(batch);
}
