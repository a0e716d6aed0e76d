import { setImmediate } from 'node:timers/promises';
import { FailureError, failed, failure } from '../errors/failure.ts';
import { phrase } from '../l10n/phrases.ts';
import type { Rubric } from '../site/rubric.ts';
import { inBatches } from '../storage/batches.ts';
import type { Ledger } from './ledger.ts';
import type { OutputFolder } from './output-folder.ts';
import {
  type BuildFilePayload,
  type BuildReport,
  type Edition,
  EVERYTHING,
  type Page,
  type ProgressListener,
} from './publication.ts';

const SOURCES_IN_A_BATCH = 200;
const LONGEST_TURN_MS = 20;

interface StagedFile {
  replacesAFile: boolean;
  payload: BuildFilePayload;
}

/** Renders some sources, and only when all of them have succeeded changes the folder. */
export class Build {
  readonly #site: Rubric;
  readonly #ledger: Ledger;
  readonly #folder: OutputFolder;
  readonly #report: BuildReport = { written: 0, unchanged: 0, removed: 0 };
  /** Sources by path. */
  readonly #claims = new Map<string, string>();
  readonly #skipped = new Set<string>();
  readonly #staged: StagedFile[] = [];
  #turnStart = performance.now();

  constructor(site: Rubric, ledger: Ledger, folder: OutputFolder) {
    this.#site = site;
    this.#ledger = ledger;
    this.#folder = folder;
  }

  async run(edition: Edition, stale: string[], onProgress: ProgressListener): Promise<BuildReport> {
    const isFull = stale.includes(EVERYTHING);
    const sources = isFull ? await edition.allSources() : stale;
    const former = await (isFull ? this.#ledger.files() : this.#ledger.files('source', sources));
    try {
      let done = 0;
      for (const batch of inBatches(sources, SOURCES_IN_A_BATCH)) {
        for (const page of await edition.pagesOf(batch)) await this.#stage(page);
        done += batch.length;
        await onProgress(done, sources.length);
      }
      if (!isFull) await this.#checkAgainstOtherSources(former);
      await this.#commit(former);
    } finally {
      await this.#folder.discardStaged();
    }
    return this.#report;
  }

  async #stage(page: Page): Promise<void> {
    const { callbacks } = this.#site;
    const { source, path, context = {} } = page;
    const rival = this.#claims.get(path);
    if (rival !== undefined) throw collision(path, rival, source);
    this.#claims.set(path, source);

    const file = this.#folder.locate(path);
    const payload = { publication: this.#ledger.name, source, path, file, context };
    if (failed(await callbacks.run('BuildFileFilter', payload)))
      return void this.#skipped.add(path);
    let content = await page.render();
    if (typeof content === 'string') {
      const built = { content };
      await callbacks.run('BuildPage', { ...payload, page: built });
      content = built.content;
    }

    const state = this.#folder.compare(path, content);
    if (state === 'same') {
      this.#report.unchanged += 1;
    } else {
      await this.#folder.stage(path, content);
      this.#staged.push({ replacesAFile: state === 'different', payload });
    }
    await this.#giveWay();
  }

  async #checkAgainstOtherSources(former: Map<string, string>): Promise<void> {
    const newPaths = [...this.#claims.keys()].filter((path) => !former.has(path));
    const [taken] = await this.#ledger.files('path', newPaths);
    if (taken) throw collision(taken[0], taken[1], this.#claims.get(taken[0]) as string);
  }

  /** Files are recorded before they appear and forgotten after they go, so a crash strands none. */
  async #commit(former: Map<string, string>): Promise<void> {
    const due = await this.#withoutForeignFiles(former);
    const unrecorded = [...this.#claims].filter(
      ([path, source]) => former.get(path) !== source && !this.#skipped.has(path),
    );
    await this.#ledger.record(unrecorded);
    await this.#folder.finishStaging();
    for (const { payload } of due) {
      this.#folder.install(payload.path);
      this.#report.written += 1;
      await this.#giveWay();
    }

    const obsolete = [...former.keys()].filter((path) => !this.#claims.has(path));
    for (const path of obsolete) {
      if (this.#folder.remove(path)) this.#report.removed += 1;
      await this.#giveWay();
    }
    await this.#ledger.forget(obsolete);
    for (const { payload } of due) await this.#site.callbacks.run('BuildFile', payload);
  }

  async #withoutForeignFiles(own: Map<string, string>): Promise<StagedFile[]> {
    for (const { replacesAFile, payload } of this.#staged) {
      if (!replacesAFile || own.has(payload.path)) continue;
      this.#skipped.add(payload.path);
      await this.#site.activity.addProblem({
        level: 'warning',
        category: 'publishing',
        message: phrase('[_1] was not written by the publisher, so it was left as it is.'),
        params: [payload.file],
      });
    }
    return this.#staged.filter(({ payload }) => !this.#skipped.has(payload.path));
  }

  /** Lets the server answer requests during a long build. */
  async #giveWay(): Promise<void> {
    if (performance.now() - this.#turnStart < LONGEST_TURN_MS) return;
    await setImmediate();
    this.#turnStart = performance.now();
  }
}

function collision(path: string, first: string, second: string): FailureError {
  const message = phrase('Both “[_1]” and “[_2]” claim the path [_3]. Give one of them another.');
  return new FailureError(failure(message, first, second, path).withStatus(409));
}
