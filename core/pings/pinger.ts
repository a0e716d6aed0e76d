import { now } from '../context/clock.ts';
import { failed, type Result } from '../errors/failure.ts';
import { Service } from '../site/service.ts';
import { readRpcResponse, writeRpcCall } from './xml-rpc.ts';
import { childOf, readXml } from './xml-tree.ts';

/** Says that a site has something new. */
export interface UpdatePing {
  name: string;
  url: string;
}

/** Says that a page refers to another. */
export interface TrackBack {
  title: string;
  excerpt: string;
  url: string;
  blog_name: string;
}

declare module '../background/jobs.ts' {
  interface Jobs {
    update_ping: { service: string; ping: UpdatePing };
    trackback: { subject: string; target: string; ping: TrackBack };
  }
}

interface Tables {
  trackbacks: { subject: string; url: string; sent: number | null };
}

/** Sends pings in the background. Each address has a job of its own, and so is retried alone. */
export class Pinger extends Service {
  /** For the kernel. */
  addJobs(): void {
    const { handlers } = this.site.jobs;
    handlers.add('update_ping', { run: ({ service, ping }) => this.#sendUpdate(service, ping) });
    handlers.add('trackback', {
      run: ({ subject, target, ping }) => this.#sendTrackBack(subject, target, ping),
    });
  }

  /** Queues `weblogUpdates.ping` for each service. */
  async ping(services: readonly string[], ping: UpdatePing): Promise<void> {
    if (!this.site.config.outbound_http) return;
    for (const service of new Set(services)) {
      await this.site.jobs.enqueue('update_ping', { service, ping });
    }
  }

  /** Those of the targets that have not yet accepted a TrackBack about the subject. */
  async needsPing(subject: string, targets: readonly string[]): Promise<string[]> {
    const rows = await this.#query
      .selectFrom('trackbacks')
      .select('url')
      .where('subject', '=', subject)
      .where('sent', 'is not', null)
      .execute();
    return [...new Set(targets)].filter((target) => !rows.some((row) => row.url === target));
  }

  /** Queues a TrackBack for each target that never had one queued about the subject, and notes that. */
  async pingAndSave(subject: string, targets: readonly string[], ping: TrackBack): Promise<void> {
    if (targets.length === 0 || !this.site.config.outbound_http) return;
    await this.site.db.transaction(async () => {
      const added = await this.#query
        .insertInto('trackbacks')
        .values([...new Set(targets)].map((url) => ({ subject, url })))
        .onConflict((conflict) => conflict.doNothing())
        .returning('url')
        .execute();
      for (const { url } of added) {
        await this.site.jobs.enqueue('trackback', { subject, target: url, ping });
      }
    });
  }

  async #sendUpdate(service: string, { name, url }: UpdatePing): Promise<Result<true>> {
    const call = writeRpcCall({ method: 'weblogUpdates.ping', params: [name, url] });
    const body = await this.#post(service, 'text/xml', call);
    const answer = failed(body) ? body : readRpcResponse(body);
    if (failed(answer)) return this.#refusal(service, answer.message);
    const { flerror, message } = Object(answer);
    return flerror && flerror !== '0' ? this.#refusal(service, String(message ?? '')) : true;
  }

  async #sendTrackBack(subject: string, target: string, ping: TrackBack): Promise<Result<true>> {
    const form = new URLSearchParams({ ...ping }).toString();
    const body = await this.#post(target, 'application/x-www-form-urlencoded', form);
    const answer = failed(body) ? body : readXml(body);
    if (failed(answer)) return this.#refusal(target, answer.message);
    if (childOf(answer, 'error')?.text.trim() !== '0') {
      return this.#refusal(target, childOf(answer, 'message')?.text ?? '');
    }
    await this.#query
      .updateTable('trackbacks')
      .set({ sent: now() })
      .where('subject', '=', subject)
      .where('url', '=', target)
      .execute();
    return true;
  }

  async #post(url: string, type: string, body: string): Promise<Result<Buffer>> {
    const headers = { 'content-type': `${type}; charset=utf-8` };
    const response = await this.site.http.fetch(url, { method: 'POST', headers, body });
    if (failed(response)) return response;
    const isSuccess = response.status >= 200 && response.status < 300;
    return isSuccess ? response.body : this.error('The answer had status [_1].', response.status);
  }

  #refusal(url: string, reason: string): Result<never> {
    return this.error('The ping to [_1] failed: [_2]', url, reason.slice(0, 300));
  }

  get #query() {
    return this.site.db.query<Tables>();
  }
}
