import { setTimeout } from 'node:timers/promises';
import { sql } from 'kysely';
import { withLock } from '../background/locks.ts';
import { now } from '../context/clock.ts';
import { FailureError, failed, failure, messageOf, type Result } from '../errors/failure.ts';
import { phrase } from '../l10n/phrases.ts';
import { Service } from '../site/service.ts';
import { Build } from './build.ts';
import { Ledger, type PublicationState, type QueueItem } from './ledger.ts';
import { OutputFolder } from './output-folder.ts';
import {
  type BuildReport,
  type Edition,
  EVERYTHING,
  type ProgressListener,
  publicationKinds,
} from './publication.ts';

declare module '../background/jobs.ts' {
  interface Jobs {
    /** The name of a publication. */
    publish: string;
  }
}

export interface PublicationStatus extends Omit<PublicationState, 'fingerprint'> {
  /** Whether any work waits or is in hand. */
  isPending: boolean;
}

/** Beyond this, tracing each change costs more than building everything. */
const MOST_CHANGES_TO_TRACE = 500;
const PROGRESS_INTERVAL_MS = 500;
const LOCK_RETRY_MS = 100;

const WITHDRAWN: Edition = {
  fingerprint: 'withdrawn',
  allSources: async () => [],
  sourcesAffectedBy: async () => [],
  pagesOf: async () => [],
};

/** Keeps folders of static files equal to what their publications say, by building what is stale. */
export class Publisher extends Service {
  /** Queues changes, in the transaction in hand. The publication says later what they affect. */
  async noteChanges(name: string, changes: string[]): Promise<void> {
    await this.#ledger(name).enqueue('change', changes);
    await this.publishSoon(name);
  }

  /** Queues sources, or all of them, in the transaction in hand. */
  async markStale(name: string, sources = [EVERYTHING]): Promise<void> {
    await this.#ledger(name).enqueue('source', sources);
    await this.publishSoon(name);
  }

  /** Sees to it that a job will publish. One that has not started yet serves for any number of calls. */
  async publishSoon(name: string, due = now()): Promise<void> {
    const waiting = await this.site.db.rows(sql`
      select 1 from jobs
      where due <= ${due} and kind = 'publish' and payload = ${JSON.stringify(name)} and attempts = 0
      limit 1`);
    if (waiting.length === 0) await this.site.jobs.enqueue('publish', name, due);
  }

  /** Builds everything now. */
  async rebuild(name: string, onProgress?: ProgressListener): Promise<Result<BuildReport>> {
    await this.#ledger(name).enqueue('source', [EVERYTHING]);
    return this.publish(name, onProgress);
  }

  /** Builds what is stale now, after waiting for any other build of the publication. */
  async publish(name: string, onProgress?: ProgressListener): Promise<Result<BuildReport>> {
    for (;;) {
      const outcome = await this.publishUnlessBusy(name, onProgress);
      if (outcome) return failed(outcome) ? this.fail(outcome) : outcome;
      await setTimeout(LOCK_RETRY_MS);
    }
  }

  publishUnlessBusy(
    name: string,
    onProgress?: ProgressListener,
  ): Promise<Result<BuildReport> | undefined> {
    const ledger = this.#ledger(name);
    // A scope of its own, so that no page depends on the request that asked for it.
    return this.site.run(() =>
      withLock(this.site.db, `publish ${name}`, () =>
        this.#build(ledger, onProgress).catch((error) => this.#noteFailure(ledger, error)),
      ),
    );
  }

  async status(name: string): Promise<PublicationStatus> {
    const ledger = this.#ledger(name);
    const { done, total, error } = await ledger.state();
    return { done, total, error, isPending: await ledger.hasQueued() };
  }

  async hasPublished(name: string, path: string): Promise<boolean> {
    return (await this.#ledger(name).files('path', [path])).size > 0;
  }

  /** The name of every publication. */
  async names(): Promise<string[]> {
    const names: string[] = [];
    for (const { key, item } of this.site.registry(publicationKinds).entries()) {
      names.push(...(await item.ids()).map((id) => `${key}:${id}`));
    }
    return names;
  }

  /** For the kernel. While a kind's plugin is off no one notes its changes, so it must be built afresh. */
  async distrustUnwatched(): Promise<void> {
    const kinds = this.site.registry(publicationKinds).keys();
    const built = await this.site.db.rows<{ name: string }>(sql`
      select name from publications where fingerprint is not null`);
    for (const { name } of built) {
      const isWatched = kinds.some((kind) => name.startsWith(`${kind}:`));
      if (!isWatched) await this.#ledger(name).setState({ fingerprint: null });
    }
  }

  async #build(ledger: Ledger, onProgress?: ProgressListener): Promise<Result<BuildReport>> {
    const [, kindName = '', id = ''] = /^([^:]*):(.*)$/s.exec(ledger.name) ?? [];
    const kind = this.site.registry(publicationKinds).get(kindName);
    if (!kind) return failure('There is no publication “[_1]”.', ledger.name).withStatus(404);

    // The queue is read first, so that whatever changes after the edition is opened stays on it.
    const queued = await ledger.queued();
    const edition = (await kind.open(id)) ?? WITHDRAWN;
    const work = await this.#traceChanges(ledger, edition, queued);
    const stale = new Set(work.filter((item) => item.kind === 'source').map((item) => item.key));
    const folder = new OutputFolder(kind.folderOf(id));
    const build = new Build(this.site, ledger, folder);
    const report = await build.run(edition, [...stale], recordingProgress(ledger, onProgress));
    if (edition === WITHDRAWN) folder.removeIfEmpty();

    const { fingerprint } = edition;
    await this.site.db.transaction(async () => {
      await ledger.dequeue(work);
      await ledger.setState({ fingerprint, done: null, total: null, error: null });
    });
    return report;
  }

  /** Gives the items of the queue that a build of their sources will have dealt with. */
  async #traceChanges(ledger: Ledger, edition: Edition, queued: QueueItem[]): Promise<QueueItem[]> {
    const { change: changes = [], source: sources = [] } = Object.groupBy(
      queued,
      (item) => item.kind,
    );
    if (sources.some((item) => item.key === EVERYTHING)) return queued;
    const keys = [...new Set(changes.map((item) => item.key))];
    const isOutdated = (await ledger.state()).fingerprint !== edition.fingerprint;
    if (isOutdated || keys.length > MOST_CHANGES_TO_TRACE) {
      return [...queued, ...(await ledger.enqueue('source', [EVERYTHING]))];
    }
    if (keys.length === 0) return sources;
    return this.site.db.transaction(async () => {
      await ledger.dequeue(changes);
      const affected = await edition.sourcesAffectedBy(keys);
      return [...sources, ...(await ledger.enqueue('source', affected))];
    });
  }

  /** The work stays on the queue, to be tried again. */
  async #noteFailure(ledger: Ledger, error: unknown): Promise<Result<never>> {
    const reason = messageOf(error);
    const message = phrase('“[_1]” could not be published: [_2]');
    await ledger.setState({ done: null, total: null, error: reason });
    await this.site.activity.addProblem({
      category: 'publishing',
      message,
      params: [ledger.name, reason],
      error: error instanceof FailureError ? undefined : error,
    });
    return failure(message, ledger.name, reason).withStatus(409);
  }

  #ledger(name: string): Ledger {
    return new Ledger(this.site.db, name);
  }
}

/** Progress is stored now and then, so that any process can show it. */
function recordingProgress(ledger: Ledger, listener?: ProgressListener): ProgressListener {
  let lastStored = performance.now();
  return async (done, total) => {
    await listener?.(done, total);
    if (performance.now() - lastStored < PROGRESS_INTERVAL_MS) return;
    await ledger.setState({ done, total });
    lastStored = performance.now();
  };
}
