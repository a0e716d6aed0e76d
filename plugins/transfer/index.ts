import { definePlugin, phrase, product } from 'rubric-cms';
import { transferCommands } from './commands.ts';
import { exportFormats } from './exporting/export-format.ts';
import { jsonExport } from './formats/json.ts';
import { netscape } from './formats/netscape.ts';
import { perlRubric } from './formats/perl-rubric.ts';
import { importFormats } from './importing/import-format.ts';
import { migrations } from './importing/imported-records.ts';

export { type ExportContext, type ExportFormat, exportFormats } from './exporting/export-format.ts';
export { parseTime } from './importing/dates.ts';
export {
  type ImportContext,
  type ImportFormat,
  type ImportOptions,
  type ImportRecord,
  importFormats,
} from './importing/import-format.ts';
export type { ImportReport } from './importing/import-run.ts';
export { Importer } from './importing/importer.ts';
export type { ImportSource } from './importing/source.ts';

export default definePlugin({
  id: 'transfer',
  name: phrase('Import and export'),
  description: phrase('Brings collections in and takes them out.'),
  version: product.version,
  requires: ['rubric'],
  migrations,

  setup(plugin) {
    plugin.register(importFormats, 'rubric', perlRubric);
    plugin.register(importFormats, 'netscape', netscape);
    plugin.register(exportFormats, 'json', jsonExport);
    for (const command of transferCommands) plugin.addCommand(command);
  },
});
