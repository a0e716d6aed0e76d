import type { ExportFormat } from '../exporting/export-format.ts';
import type { ImportFormat } from '../importing/import-format.ts';
import { chromeJson, firefoxJson } from './browser-json.ts';
import { anyCsv, instapaperCsv, pocketCsv, raindropCsv } from './csv.ts';
import { netscape, readLaterHtml } from './netscape.ts';
import { netscapeExport } from './netscape-export.ts';
import { perlRubric } from './perl-rubric.ts';
import { pinboardExport, pinboardJson, pinboardXml } from './pinboard.ts';
import { csvExport, rubricCsv } from './rubric-csv.ts';
import { jsonExport, rubricJson } from './rubric-json.ts';
import { urlList } from './url-list.ts';

/** In the order in which they are asked about a file. */
export const standardImports: Record<string, ImportFormat> = {
  rubric: perlRubric,
  netscape,
  'pocket-html': readLaterHtml,
  json: rubricJson,
  'chrome-json': chromeJson,
  'firefox-json': firefoxJson,
  'pinboard-json': pinboardJson,
  'pinboard-xml': pinboardXml,
  'rubric-csv': rubricCsv,
  'pocket-csv': pocketCsv,
  'instapaper-csv': instapaperCsv,
  'raindrop-csv': raindropCsv,
  csv: anyCsv,
  urls: urlList,
};

export const standardExports: Record<string, ExportFormat> = {
  json: jsonExport,
  netscape: netscapeExport,
  pinboard: pinboardExport,
  csv: csvExport,
};
