import { rm, writeFile } from 'node:fs/promises';
import {
  failed,
  failure,
  inBatches,
  type Jobs,
  messageOf,
  phrase,
  type Result,
  Service,
  type User,
} from 'rubric-cms';
import {
  formatTags,
  hasTag,
  type NewEntry,
  SYSTEM_TAGS,
  withoutTags,
} from 'rubric-cms/plugins/rubric';
import { Importer, type ImportSteps } from '../importing/importer.ts';
import type { ImportReport } from '../importing/report.ts';
import { isBusy, type Sample, type Upload } from './upload.ts';
import { Uploads } from './uploads.ts';

const BATCHES_PER_JOB = 10;
const SAMPLES_SHOWN = 8;
const WARNINGS_SHOWN = 100;

/**
 * Checks and imports uploads a few batches to a job, so that mail and rebuilds get their turn and the
 * server can stop at any time. After a restart a file is read from its start, which adds nothing twice.
 */
export class UploadWorker extends Service {
  readonly #uploads = this.site.instanceOf(Uploads);
  /** By the upload's token. */
  readonly #unfinished = new Map<string, ImportSteps>();

  async work({ userId, token }: Jobs['import_upload']): Promise<void> {
    const upload = await this.#uploads.of({ id: userId });
    const user = await this.site.users.byId(userId);
    if (!user || upload?.token !== token || !isBusy(upload)) return this.#drop(token);

    this.site.setLanguage(upload.details.language);
    const result = await this.#advance(upload, user).catch((error) => this.#explain(error));
    if (result === undefined) return this.#uploads.queue(upload);
    await this.#drop(token);
    await this.#finish(upload, result);
  }

  /** Closes the files that are being read. */
  async dropAll(): Promise<void> {
    for (const token of this.#unfinished.keys()) await this.#drop(token);
  }

  /** Undefined while there is more to do. */
  async #advance(upload: Upload, user: User): Promise<Result<ImportReport> | undefined> {
    const { details } = upload;
    const steps = this.#unfinished.get(upload.token) ?? this.#begin(upload, user);
    for (let count = 0; count < BATCHES_PER_JOB; count++) {
      const { done, value } = await steps.next();
      if (done) return value;
      if (!details.samples?.length)
        details.samples = value.created.slice(0, SAMPLES_SHOWN).map(toSample);
      details.progress = { read: value.read, percent: Math.floor(value.progress * 100) };
      if (!(await this.#uploads.save(upload, { state: upload.state, details }))) break;
    }
    return undefined;
  }

  #begin(upload: Upload, user: User): ImportSteps {
    const steps = this.site.instanceOf(Importer).importInSteps(this.#uploads.contentPath(upload), {
      ...upload.details.choices,
      user,
      isUpload: true,
      dryRun: upload.state === 'checking',
    });
    this.#unfinished.set(upload.token, steps);
    return steps;
  }

  async #finish(upload: Upload, result: Result<ImportReport>): Promise<void> {
    if (failed(result)) {
      const details = { ...upload.details, error: result.message };
      return void (await this.#uploads.save(upload, { state: 'failed', details }));
    }
    const { warnings } = result;
    const text = inBatches(warnings).map((batch) => `${batch.join('\n')}\n`);
    await writeFile(this.#uploads.warningsPath(upload), text);
    const shown = warnings.slice(0, WARNINGS_SHOWN);
    const report = { ...result, warnings: shown, warningCount: warnings.length };
    const state = upload.state === 'checking' ? 'ready' : 'done';
    await this.#uploads.save(upload, { state, details: { ...upload.details, report } });
    if (state === 'done') await rm(this.#uploads.contentPath(upload), { force: true });
  }

  async #explain(error: unknown): Promise<Result<never>> {
    const message = phrase('An import failed: [_1]');
    await this.site.activity.addProblem({ message, params: [messageOf(error)], error });
    return failure('Something went wrong on the server. The activity log says what.');
  }

  async #drop(token: string): Promise<void> {
    const steps: AsyncGenerator<unknown, unknown> | undefined = this.#unfinished.get(token);
    this.#unfinished.delete(token);
    await steps?.return(undefined);
  }
}

function toSample({ title, uri, tags = [], created }: NewEntry): Sample {
  return {
    title: title.toWellFormed(),
    uri: uri?.slice(0, 200).toWellFormed(),
    tags: formatTags(withoutTags(tags, SYSTEM_TAGS.private)).toWellFormed(),
    created,
    isPrivate: hasTag(tags, SYSTEM_TAGS.private),
  };
}
