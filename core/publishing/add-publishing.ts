import { sql } from 'kysely';
import { HOUR, MINUTE, now } from '../context/clock.ts';
import { phrase } from '../l10n/phrases.ts';
import type { Rubric } from '../site/rubric.ts';
import { Publisher } from './publisher.ts';

const POINTS = {
  BuildFileFilter: phrase('Before a static file is built. A veto leaves the file as it is.'),
  BuildPage: phrase('After a static page is rendered. Handlers may change its content.'),
  BuildFile: phrase('After a static file that had changed is written.'),
};

/** Gives a site the publisher's callback points, its job and its task. */
export function addPublishing(site: Rubric): void {
  const publisher = site.instanceOf(Publisher);
  for (const [event, description] of Object.entries(POINTS)) {
    site.callbacks.newHook(event, { description, filter: event === 'BuildFileFilter' });
  }

  site.jobs.handlers.add('publish', {
    timeout: HOUR,
    async run(name: string) {
      const wasBusy = (await publisher.publishUnlessBusy(name)) === undefined;
      if (wasBusy) await publisher.publishSoon(name, now() + 1);
    },
  });

  // Templates, plugins and the configuration may have changed while the site was closed.
  let hasCheckedAll = false;
  site.tasks.registry.add('resume_publishing', {
    label: phrase('Resume publishing that failed or was interrupted'),
    frequency: MINUTE,
    async run() {
      const unfinished = await site.db.rows<{ name: string }>(sql`
        select publication as name from publishing_queue
        union select name from publications where error is not null`);
      const names = new Set(hasCheckedAll ? [] : await publisher.names());
      for (const { name } of unfinished) names.add(name);
      for (const name of names) await publisher.publishSoon(name);
      hasCheckedAll = true;
    },
  });
}
