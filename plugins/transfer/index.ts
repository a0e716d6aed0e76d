import { definePlugin, type Plugin, phrase, product } from 'rubric-cms';
import { tableRules } from 'rubric-cms/plugins/bouquet';
import { transferCommands } from './commands.ts';
import { exportFormats } from './exporting/export-format.ts';
import { standardExports, standardImports } from './formats/index.ts';
import { importFormats } from './importing/import-format.ts';
import { createImportedRecords } from './importing/imported-records.ts';
import { addChrome } from './pages/chrome.ts';
import { exportMode } from './pages/export-page.ts';
import { importModes } from './pages/import-pages.ts';
import { createImportUploads, UploadEntity } from './uploads/upload.ts';
import { UploadWorker } from './uploads/upload-worker.ts';
import { Uploads } from './uploads/uploads.ts';

export { type ExportContext, type ExportFormat, exportFormats } from './exporting/export-format.ts';
export { jsonArray } from './exporting/json-array.ts';
export { type Bookmark, bookmarkFormat } from './importing/bookmark-format.ts';
export {
  type ImportContext,
  type ImportFormat,
  type ImportOptions,
  type ImportRecord,
  importFormats,
} from './importing/import-format.ts';
export { Importer } from './importing/importer.ts';
export type { ImportReport } from './importing/report.ts';
export { parseTime } from './reading/dates.ts';
export { IMPORT_LIMITS, nestedTooDeeply, recordTooLong } from './reading/limits.ts';
export { readThrough } from './reading/read-through.ts';
export type { ImportSource } from './reading/source.ts';
export {
  Bookmarks,
  type Condition,
  linksOf,
  type Selection,
  taggedWith,
  type UsedTag,
} from './vocabulary/bookmarks.ts';
export { flagsOf, isPrivateUnless, readFlag, withFlags } from './vocabulary/flags.ts';
export { isSecretTag, pinboardTags, toPinboardPost } from './vocabulary/pinboard-post.ts';
export { TagWords } from './vocabulary/tag-words.ts';

function addUploads(plugin: Plugin): void {
  const uploads = plugin.site.instanceOf(Uploads);
  const worker = plugin.site.instanceOf(UploadWorker);
  plugin.addJob('import_upload', { run: (payload) => worker.work(payload) });
  plugin.onUnload(() => void worker.dropAll());
  plugin.addTask('remove_old_uploads', {
    label: phrase('Remove old uploads'),
    run: () => uploads.removeExpired(),
  });
}

export default definePlugin({
  id: 'transfer',
  name: phrase('Import and export'),
  description: phrase('Brings collections in and takes them out.'),
  version: product.version,
  cacheable: true,
  requires: ['rubric'],
  after: ['bouquet'],
  entities: [UploadEntity],
  migrations: [createImportedRecords, createImportUploads],

  setup(plugin) {
    for (const [key, format] of Object.entries(standardImports)) {
      plugin.register(importFormats, key, format);
    }
    for (const [key, format] of Object.entries(standardExports)) {
      plugin.register(exportFormats, key, format);
    }
    for (const command of transferCommands) plugin.addCommand(command);
    for (const mode of [...importModes, exportMode]) plugin.addRunMode(mode);
    addUploads(plugin);
    addChrome(plugin);
    plugin.register(tableRules, 'import_uploads', { ownerOnly: true });
  },
});
