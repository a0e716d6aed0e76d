// The other end of `IsolatedProcess`.

import { on } from 'node:events';
import { pathToFileURL } from 'node:url';
import { Worker } from 'node:worker_threads';

export type Outcome<Reply> = { reply: Reply } | { error: string };

const [file = '', parentId] = process.argv.slice(2);

// If the server is killed during endless work, only another thread can notice.
const WATCHDOG = `setInterval(() => {
  if (process.ppid !== ${parentId}) process.kill(process.pid, 'SIGKILL');
}, 1000);`;

async function answer(request: unknown): Promise<Outcome<unknown>> {
  try {
    const { onRequest } = await import(pathToFileURL(file).href);
    return { reply: await onRequest(request) };
  } catch (error) {
    return { error: error instanceof Error ? error.message : String(error) };
  }
}

new Worker(WATCHDOG, { eval: true }).unref();
for await (const [{ request }] of on(process, 'message')) process.send?.(await answer(request));
