import { DAY, failed, HOUR, MINUTE, now, type Result, Service, sql, withLock } from 'rubric-cms';
import { fetchPage, NOT_A_PAGE } from 'rubric-cms/plugins/rubric';
import { Crawler } from '../crawling/crawler.ts';
import {
  linksToVisit,
  readSchedule,
  replaceRow,
  type SavedLink,
  unlessOutdated,
} from '../storage/schedules.ts';
import { archiveSettings } from '../storage/settings.ts';
import { Copies } from './copies.ts';
import { PageParser } from './page-parser.ts';
import type { Readable } from './readable.ts';

declare module 'rubric-cms' {
  interface Jobs {
    archive_copies: Record<string, never>;
  }
}

/** The wait after each failure. After the last, only the entry's owner can ask for another try. */
const RETRY_DELAYS = [HOUR, DAY, 7 * DAY];
const LINKS_PER_JOB = 50;
/** Jobs run one after another, so this one soon makes way for mail and the like. */
const JOB_MS = 10_000;
const SECONDS_PER_PAGE = 20;

/** Makes the copies that are missing, in a chain of short jobs. */
export class Copier extends Service {
  readonly #parser = new PageParser(SECONDS_PER_PAGE);
  #queuedAt?: number;

  get isOn(): boolean {
    return this.site.settings.of(archiveSettings).save_copies && this.site.config.outbound_http;
  }

  /** One job finds all that is due, so a burst of saves, such as an import, queues only one. */
  async runSoon(): Promise<void> {
    // Another process may take the job, and so the memory of it lapses.
    const isQueued = this.#queuedAt !== undefined && now() - this.#queuedAt < MINUTE;
    if (!this.isOn || isQueued) return;
    this.#queuedAt = now();
    await this.site.jobs.enqueue('archive_copies', {});
  }

  async runJob(): Promise<void> {
    this.#queuedAt = undefined;
    const { db } = this.site;
    if (this.isOn && (await withLock(db, 'archive_copies', () => this.#copySome())))
      await this.runSoon();
  }

  /** The copy that the entry has stays until a new one has been made. */
  async renew(entryId: number): Promise<void> {
    await this.site.db.rows(sql`delete from archive_attempts where entry_id = ${entryId}`);
    await this.runSoon();
  }

  stop(): void {
    this.#parser.stop();
  }

  /** Whether more may be due. */
  async #copySome(): Promise<boolean> {
    const links = await linksToVisit(this.site.db, 'archive_attempts', {
      onlyDue: true,
      limit: LINKS_PER_JOB,
    });
    const deadline = performance.now() + JOB_MS;
    await this.site.instanceOf(Crawler).visitAll(links, (link) => this.#copy(link), deadline);
    return links.length > 0;
  }

  async #copy(link: SavedLink): Promise<void> {
    const { db } = this.site;
    const page = await this.#read(link.uri);
    await unlessOutdated(db, link, async () => {
      const attempt = { entry_id: link.id, uri_hash: link.uriHash };
      if (!failed(page)) {
        await this.site.instanceOf(Copies).store(link, page.url, page);
        return replaceRow(db, 'archive_attempts', {
          ...attempt,
          due: null,
          problem: null,
          failures: 0,
        });
      }
      const earlier = (await readSchedule(db, 'archive_attempts', link.id))?.failures ?? 0;
      const delay = page.status === NOT_A_PAGE ? undefined : RETRY_DELAYS[earlier];
      const due = delay === undefined ? null : now() + delay;
      return replaceRow(db, 'archive_attempts', {
        ...attempt,
        due,
        problem: page.message,
        failures: earlier + 1,
      });
    });
  }

  async #read(uri: string): Promise<Result<Readable & { url: string }>> {
    const page = await fetchPage(this.site, uri);
    if (failed(page)) return page;
    const readable = await this.#parser.read(page);
    if (failed(readable)) return readable;
    return readable.text === ''
      ? this.error('The page has no readable text.')
      : { ...readable, url: page.url };
  }
}
