import { isoTime } from '../context/clock.ts';
import { failure, orThrow } from '../errors/failure.ts';
import { phrase } from '../l10n/phrases.ts';
import { translate } from '../l10n/translate.ts';
import type { Command, CommandContext } from '../plugins/commands.ts';
import { alignColumns } from './terminal.ts';

async function listTasks({ site, options, print }: CommandContext) {
  const tasks = (await site.tasks.statuses()).map((task) => ({
    ...task,
    label: translate(task.label),
    lastRun: task.lastRun === null ? null : isoTime(task.lastRun),
    nextRun: isoTime(task.nextRun),
  }));
  if (options.json) return print(JSON.stringify(tasks));
  const rows = tasks.map(({ key, lastRun, label }) => [key, lastRun ?? translate('Never'), label]);
  for (const line of alignColumns(rows)) print(line);
}

async function runTasks({ site, args, options, print }: CommandContext) {
  const tasks = orThrow(await site.tasks.run(args));
  let jobs = 0;
  while (await site.run(() => site.jobs.runNext())) jobs += 1;

  if (options.json) print(JSON.stringify({ tasks, jobs }));
  else print(translate('[quant,_1,task was,tasks were] run.', tasks.length));
  const broken = tasks.filter((task) => task.error !== null).map((task) => task.key);
  return broken.length > 0 ? failure('These tasks failed: [_1]', broken.join(', ')) : undefined;
}

const options = { '--json': phrase('print JSON') };

export const taskCommands: Command[] = [
  { usage: 'tasks list', description: phrase('list the periodic tasks'), options, run: listTasks },
  {
    usage: 'tasks run [key...]',
    description: phrase('run the due tasks, or the named ones, and the waiting jobs'),
    options,
    run: runTasks,
  },
];
