import { phrase } from 'rubric-cms';
import { entryToJson } from 'rubric-cms/plugins/rubric';
import type { ExportFormat } from '../exporting/export-format.ts';

/** `{entries: [ENTRY]}`, with one entry to a line. */
export const jsonExport: ExportFormat = {
  label: phrase('Rubric JSON'),
  contentType: 'application/json',
  extension: 'json',
  async *write(batches) {
    let separator = '\n';
    yield '{"entries": [';
    for await (const entries of batches) {
      if (entries.length === 0) continue;
      yield separator + entries.map((entry) => JSON.stringify(entryToJson(entry))).join(',\n');
      separator = ',\n';
    }
    yield '\n]}\n';
  },
};
