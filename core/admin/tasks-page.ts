import type { TaskStatus } from '../background/tasks.ts';
import { failed } from '../errors/failure.ts';
import { translate } from '../l10n/translate.ts';
import type { App } from '../web/app.ts';
import type { RunMode } from '../web/run-modes.ts';

declare module '../templates/template-callbacks.ts' {
  interface Templates {
    tasks: { tasks: TaskStatus[] };
  }
}

const JOBS_SHOWN = 100;

async function showTasks(app: App) {
  const tasks = await app.site.tasks.statuses();
  const jobs = await app.site.jobs.list(JOBS_SHOWN);
  return app.buildPage('tasks', {
    page_title: translate('Tasks'),
    tasks: tasks.map((task) => ({ ...task, label: translate(task.label) })),
    jobs: jobs.map(({ kind, due, attempts, lastError }) => ({ kind, due, attempts, lastError })),
    has_failed_jobs: jobs.some((job) => job.lastError !== null),
  });
}

async function runNow(app: App) {
  if (app.param('retry_jobs')) {
    await app.site.jobs.retryFailed();
    return app.redirectTo('/admin/tasks', translate('The failed jobs will be tried again.'));
  }
  const outcomes = await app.site.tasks.run(app.request.params('task'));
  if (failed(outcomes)) return outcomes;
  return app.redirectTo(
    '/admin/tasks',
    translate('[quant,_1,task was,tasks were] run.', outcomes.length),
  );
}

export const tasksMode: RunMode = {
  name: 'tasks',
  paths: ['/tasks'],
  access: 'admin',
  methods: { GET: showTasks, POST: runNow },
};
