import { createReadStream, existsSync } from 'node:fs';
import {
  type App,
  currentLanguage,
  failed,
  failure,
  notFound,
  type Result,
  type RunMode,
  type TemplateParams,
  translate,
} from 'rubric-cms';
import { importFormats } from '../importing/import-format.ts';
import { readDateOrder } from '../reading/dates.ts';
import { IMPORT_LIMITS } from '../reading/limits.ts';
import { isBusy, type Upload, type UploadChoices, type UploadDetails } from '../uploads/upload.ts';
import { Uploads } from '../uploads/uploads.ts';

type StatusParams = UploadDetails & { file_name: string };

declare module 'rubric-cms' {
  interface Templates {
    /** `upload` is the user's latest, if there is one. */
    import: { formats: string; max_megabytes: number; upload: Upload | null };
    import_progress: StatusParams;
    import_preview: StatusParams;
    import_report: StatusParams;
    // These are parts of other templates, and so fire `template_source` only.
    import_privacy: TemplateParams;
    import_summary: TemplateParams;
  }
}

const MEGABYTE = 1024 ** 2;
const STATUS_PATH = '/import/status';
const REFRESH_SECONDS = 2;
const COMMON_ENCODINGS = [
  ...['utf-8', 'windows-1250', 'windows-1251', 'windows-1252', 'windows-1253', 'windows-1254'],
  ...['windows-1255', 'windows-1256', 'windows-1257', 'windows-874', 'iso-8859-2', 'koi8-r'],
  ...['macintosh', 'shift_jis', 'euc-jp', 'euc-kr', 'gb18030', 'big5'],
];

async function showUploadForm(app: App) {
  const formats = app.site.registry(importFormats).items();
  const labels = formats.filter(({ hasUsers }) => !hasUsers).map(({ label }) => translate(label));
  return app.buildPage('import', {
    page_title: translate('Import'),
    formats: currentLanguage.get().formatList(labels, 'unit'),
    max_megabytes: IMPORT_LIMITS.bytes / MEGABYTE,
    upload: await app.site.instanceOf(Uploads).of(app.loggedInUser),
  });
}

function readChoices(app: App): Result<UploadChoices> {
  const dateOrder = readDateOrder(app.param('date_order'));
  if (failed(dateOrder)) return dateOrder;
  const encoding = app.param('encoding')?.slice(0, 40).toWellFormed() || undefined;
  return { isPublic: app.param('public') === '1', encoding, dateOrder };
}

async function receiveFile(app: App) {
  const file = app.request.file('file');
  if (!file) return failure('Choose a file to import.').forField('file');
  const choices = readChoices(app);
  if (failed(choices)) return choices;
  const received = await app.site.instanceOf(Uploads).receive(app.loggedInUser, file, choices);
  return failed(received) ? received : app.redirectTo(STATUS_PATH);
}

async function showStatus(app: App) {
  const upload = await app.site.instanceOf(Uploads).of(app.loggedInUser);
  if (!upload) return app.redirectTo('/import');
  const { details } = upload;
  const { report } = details;
  const format = app.site.registry(importFormats).get(report?.format ?? '');
  const { template, title } = pageFor(upload);
  if (isBusy(upload)) app.response.setHeader('Refresh', String(REFRESH_SECONDS));
  app.addBreadcrumb(translate('Import'), app.site.urls.to('/import'));
  app.addBreadcrumb(title);
  return app.buildPage(template, {
    ...details,
    page_title: title,
    file_name: upload.fileName,
    format_label: format && translate(format.label),
    has_many_warnings: (report?.warningCount ?? 0) > 10,
    encodings: COMMON_ENCODINGS,
  });
}

function pageFor({ state }: Upload) {
  const pages = {
    checking: { template: 'import_progress', title: translate('Checking the file') },
    ready: { template: 'import_preview', title: translate('Preview') },
    failed: { template: 'import_preview', title: translate('That did not work') },
    importing: { template: 'import_progress', title: translate('Importing') },
    done: { template: 'import_report', title: translate('The import is finished') },
  } as const;
  return pages[state];
}

async function takeNextStep(app: App) {
  const uploads = app.site.instanceOf(Uploads);
  const step = app.param('step');
  if (step === 'discard') {
    await uploads.discard(app.loggedInUser);
    return app.redirectTo('/import');
  }
  const choices = readChoices(app);
  if (failed(choices)) return choices;
  await uploads.start(app.loggedInUser, step === 'import' ? 'importing' : 'checking', choices);
  return app.redirectTo(STATUS_PATH);
}

async function sendWarnings(app: App) {
  const uploads = app.site.instanceOf(Uploads);
  const upload = await uploads.of(app.loggedInUser);
  if (!upload || !existsSync(uploads.warningsPath(upload))) return notFound();
  app.response.contentType = 'text/plain; charset=utf-8';
  app.response.setHeader('Content-Disposition', 'attachment; filename="import-warnings.txt"');
  return createReadStream(uploads.warningsPath(upload));
}

export const importModes: RunMode[] = [
  {
    name: 'import',
    paths: ['/import'],
    access: 'author',
    // The form's other fields come on top of the file.
    maxBodySize: IMPORT_LIMITS.bytes + MEGABYTE,
    methods: { GET: showUploadForm, POST: receiveFile },
  },
  {
    name: 'import_status',
    paths: [STATUS_PATH],
    access: 'author',
    methods: { GET: showStatus, POST: takeNextStep },
  },
  {
    name: 'import_warnings',
    paths: ['/import/warnings'],
    access: 'author',
    methods: { GET: sendWarnings },
  },
];
