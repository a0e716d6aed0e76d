import { setTimeout as sleep } from 'node:timers/promises';
import { Service } from 'rubric-cms';
import { archiveSettings } from '../storage/settings.ts';

/** Paces all of the plugin's requests: a few at a time, and to each host one by one with a pause. */
export class Crawler extends Service {
  /** The hosts that are being visited or are resting, each with a promise of its being free again. */
  readonly #occupied = new Map<string, Promise<void>>();
  readonly #visits = new Set<Promise<unknown>>();

  /** Starts no visit after `deadline`, a time of `performance.now()`. Waits for those it started. */
  async visitAll<Link extends { uri: string }>(
    links: readonly Link[],
    visit: (link: Link) => Promise<void>,
    deadline = Number.POSITIVE_INFINITY,
  ): Promise<void> {
    const waiting = links.map((link) => ({ link, host: URL.parse(link.uri)?.host ?? '' }));
    const started: Promise<unknown>[] = [];
    while (waiting.length > 0 && performance.now() < deadline) {
      const isFull = this.#visits.size >= this.site.settings.of(archiveSettings).concurrency;
      const next = waiting.find(({ host }) => !this.#occupied.has(host));
      if (isFull) {
        await Promise.race(this.#visits);
      } else if (next) {
        waiting.splice(waiting.indexOf(next), 1);
        started.push(this.#start(next.host, visit(next.link)));
      } else {
        await this.#untilAHostIsFree();
      }
    }
    await Promise.allSettled(started);
    await Promise.all(started);
  }

  #start(host: string, visit: Promise<void>): Promise<void> {
    const pause = this.site.settings.of(archiveSettings).host_pause * 1000;
    const finished: Promise<unknown> = Promise.allSettled([visit]).then(() =>
      this.#visits.delete(finished),
    );
    // A host's rest must not keep a command alive once its work is done.
    const rested = finished.then(() => sleep(pause, undefined, { ref: false }));
    this.#visits.add(finished);
    this.#occupied.set(
      host,
      rested.then(() => void this.#occupied.delete(host)),
    );
    return visit;
  }

  /** While work waits for a rest to end, something else has to keep the process alive. */
  async #untilAHostIsFree(): Promise<void> {
    const keepAlive = setInterval(() => {}, 60_000);
    await Promise.race(this.#occupied.values());
    clearInterval(keepAlive);
  }
}
