import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { IsolatedProcess, ProcessEndedError } from 'rubric-cms';

const WORK = join(import.meta.dirname, 'isolated-work.ts');
const SOURCE = join(import.meta.dirname, '../../../core/background/isolated-process.ts');

let child;
beforeEach(() => {
  child = new IsolatedProcess(WORK, { maxHeapMb: 64 });
});
afterEach(() => child.end());

test('requests are answered in turn, and an error spoils only its own', async () => {
  const asked = [
    ['later', 1],
    ['fail', 'No such thing'],
    ['echo', 2n ** 60n],
    ['echo', undefined],
  ].map((request) => child.ask(request).catch((error) => error.message));
  expect(child.isBusy).toBe(true);
  expect(await Promise.all(asked)).toEqual([1, 'No such thing', 2n ** 60n, undefined]);
  expect(child).toMatchObject({ isBusy: false, hasEnded: false });
});

test('work that uses up its memory ends its own process only', async () => {
  await expect(child.ask(['hoard'])).rejects.toMatchObject({ isOutOfMemory: true });
  expect(child.hasEnded).toBe(true);
});

test('endless work can be ended, and nothing is answered after that', async () => {
  const endless = child.ask(['loop']);
  child.end();
  await expect(endless).rejects.toMatchObject({ isOutOfMemory: false });
  await expect(child.ask(['echo', 1])).rejects.toBeInstanceOf(ProcessEndedError);
});

function startParent(script) {
  const program = `import { IsolatedProcess } from ${JSON.stringify(SOURCE)};
    const child = new IsolatedProcess(${JSON.stringify(WORK)});
    ${script}`;
  return spawn(process.execPath, ['--input-type=module', '--eval', program]);
}

test('an idle process does not keep its parent running', async () => {
  const parent = startParent(`process.exitCode = await child.ask(['later', 7]);`);
  expect(await once(parent, 'exit')).toEqual([7, null]);
});

test('endless work does not outlive a parent that is killed', async () => {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const parent = startParent(`await child.ask(['connectAndLoop', ${server.address().port}]);`);
  // The child never closes this connection, so it ends only with its process.
  const [socket] = await once(server, 'connection');
  parent.kill('SIGKILL');
  await once(socket.resume(), 'close');
  server.close();
  expect(socket.readableEnded).toBe(true);
});
