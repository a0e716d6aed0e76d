import { HOUR } from '../context/clock.ts';
import { phrase } from '../l10n/phrases.ts';
import type { Rubric } from './rubric.ts';

export function addStandardTasks(site: Rubric): void {
  site.tasks.registry.add('expire_sessions', {
    label: phrase('Remove expired sessions and codes'),
    frequency: 6 * HOUR,
    async run() {
      await site.rateLimits.removeExpired();
      return (await site.sessions.removeExpired()) + (await site.codes.removeExpired());
    },
  });
  site.tasks.registry.add('trim_log', {
    label: phrase('Remove old records from the activity log'),
    run: () => {
      const days = site.config.log_retention_days;
      return days === 0 ? 0 : site.activity.removeOlderThan(days);
    },
  });
}
