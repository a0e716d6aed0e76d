import { type Result, Service, withLock } from 'rubric-cms';
import { Crawler } from '../crawling/crawler.ts';
import { type LinkChoice, linksToVisit, type SavedLink } from '../storage/schedules.ts';
import { type Health, LinkHealth } from './link-health.ts';
import { type Verdict, verdictOn } from './verdicts.ts';

export interface CheckedLink extends SavedLink, Health {
  verdict: Verdict;
}

export interface CheckOptions extends Pick<LinkChoice, 'onlyDue' | 'userId'> {
  /** No request starts after so many seconds. */
  seconds?: number;
  onChecked?(link: CheckedLink): void;
}

export interface CheckRun {
  checked: number;
  /** Set if the run ended early because no server could be reached. */
  wasOffline: boolean;
}

const LINKS_PER_BATCH = 100;
const WITNESS_CANDIDATES = 200;
const WITNESSES = 4;

/** Visits links and records what it finds. */
export class LinkChecker extends Service {
  async run(options: CheckOptions): Promise<Result<CheckRun>> {
    if (!this.site.config.outbound_http) return this.error('Outbound HTTP is turned off.');
    const run = await withLock(this.site.db, 'archive_checks', () => this.#runLocked(options));
    return run ?? this.error('Links are already being checked.').withStatus(409);
  }

  async #runLocked({
    seconds = Number.POSITIVE_INFINITY,
    onChecked,
    ...choice
  }: CheckOptions): Promise<CheckRun> {
    const deadline = performance.now() + seconds * 1000;
    const run = { checked: 0, wasOffline: false };
    const record = async (links: SavedLink[], verdict: Verdict) => {
      for (const link of links) {
        const health = await this.site.instanceOf(LinkHealth).record(link, verdict);
        run.checked += 1;
        onChecked?.({ ...link, ...health, verdict });
      }
    };

    let belowId: number | undefined;
    while (performance.now() < deadline && !run.wasOffline) {
      const links = await linksToVisit(this.site.db, 'archive_checks', {
        ...choice,
        belowId,
        limit: LINKS_PER_BATCH,
      });
      if (links.length === 0) break;
      belowId = links.at(-1)?.id;
      run.wasOffline = !(await this.#checkBatch(links, record, deadline));
    }
    return run;
  }

  /** A link that several entries have is visited once. False if our own network seems to be down. */
  async #checkBatch(
    links: SavedLink[],
    record: (links: SavedLink[], verdict: Verdict) => Promise<void>,
    deadline: number,
  ): Promise<boolean> {
    const groups = [...Map.groupBy(links, (link) => link.uri)].map(([uri, same]) => ({
      uri,
      same,
    }));
    const silent: { same: SavedLink[]; verdict: Verdict }[] = [];
    const check = async ({ uri, same }: (typeof groups)[number]) => {
      const verdict = await this.#visit(uri);
      if (verdict.kind === 'silent') silent.push({ same, verdict });
      else await record(same, verdict);
    };
    await this.site.instanceOf(Crawler).visitAll(groups, check, deadline);

    const isOnline = silent.length === 0 || (await this.#isOnline());
    for (const { same, verdict } of silent) {
      await record(same, isOnline ? { ...verdict, kind: 'failing' } : verdict);
    }
    return isOnline;
  }

  /** Asks hosts that have answered before, so that no outside service is needed to tell. */
  async #isOnline(): Promise<boolean> {
    const candidates = await this.site.instanceOf(LinkHealth).recentlyAnswered(WITNESS_CANDIDATES);
    const byHost = new Map(candidates.map((link) => [URL.parse(link.uri)?.host, link]));
    let wasAnswered = false;
    for (const witness of [...byHost.values()].slice(0, WITNESSES)) {
      await this.site.instanceOf(Crawler).visitAll([witness], async ({ uri }) => {
        wasAnswered = (await this.#visit(uri)).wasAnswered;
      });
      if (wasAnswered) return true;
    }
    return false;
  }

  /** A GET that is dropped at once, because many servers answer a HEAD wrongly. */
  async #visit(uri: string): Promise<Verdict> {
    return verdictOn(uri, await this.site.http.fetch(uri, { maxSize: 0, truncate: true }));
  }
}
