// Folders and processes for `await using`. They also go if the run is interrupted.

import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { LAUNCHER } from '../support/processes.ts';

const START_LIMIT_MS = 30_000;
const COMMAND_LIMIT_MS = 300_000;

const pending = new Set();
process.on('exit', () => {
  for (const release of [...pending].reverse()) release();
});

/** `release` runs once: at disposal, or else at exit, where only its synchronous start counts. */
export function releasing(resource, release) {
  pending.add(release);
  const dispose = async () => pending.delete(release) && release();
  return Object.assign(resource, { [Symbol.asyncDispose]: dispose });
}

export function temporaryFolder(dir = mkdtempSync(join(tmpdir(), 'rubric-bench-'))) {
  return releasing({ dir }, () => rmSync(dir, { recursive: true, force: true, maxRetries: 3 }));
}

/** Starts a server that chooses a port on loopback and prints its address. */
export async function startListener(program, args, cwd = undefined) {
  const child = spawn(program, args, { cwd });
  const closed = new Promise((resolve) => child.on('close', resolve));
  const listener = releasing({ port: 0 }, () => child.kill() && closed);
  let output = '';
  const read = (text) => {
    if (listener.port) return;
    output += text;
    listener.port = Number(/http:\/\/127\.0\.0\.1:(\d+)\D/.exec(output)?.[1]);
    if (listener.port) child.emit('listening');
  };
  for (const stream of [child.stdout, child.stderr]) stream.on('data', read);
  child.on('close', () => listener.port || child.emit('error', new Error('It stopped.')));
  try {
    await once(child, 'listening', { signal: AbortSignal.timeout(START_LIMIT_MS) });
    return listener;
  } catch (cause) {
    child.on('error', () => {});
    await listener[Symbol.asyncDispose]();
    throw new Error(`${program} did not start.\n${output}`, { cause });
  }
}

/** Runs a program to its end and gives its output. Disposal ends it early. */
export function runProgram(program, args, cwd = undefined) {
  const options = { cwd, timeout: COMMAND_LIMIT_MS, maxBuffer: 2 ** 28 };
  const running = promisify(execFile)(program, args, options);
  return releasing(running, () => running.child.kill() && running.catch(() => {}));
}

export const runRubric = (dir, args) => runProgram(process.execPath, [LAUNCHER, ...args], dir);
