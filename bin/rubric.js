#!/usr/bin/env node
// Plain JavaScript, so that an old Node can run it and hand over to a newer one.
import { spawn } from 'node:child_process';
import { existsSync } from 'node:fs';
import module, { createRequire } from 'node:module';
import { homedir } from 'node:os';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { setFlagsFromString } from 'node:v8';

const isCheckout = existsSync(new URL('../core/cli/main.ts', import.meta.url));
const load = (name) => import(isCheckout ? `../core/${name}.ts` : `../dist/core/${name}.js`);

const HEAP_FLAG = '--max-semi-space-size=4';
// A process manager's message channel would not survive.
const canReplaceProcess = process.execve && process.platform !== 'win32' && !process.connected;

/** Halves a server's memory, for some of its speed. An owner who sizes the heap is left alone. */
function keepHeapsSmall() {
  const { execPath, execArgv, argv, env } = process;
  // V8 and glibc take these two only as a process starts.
  if (!/max.semi.space.size/.test(`${execArgv} ${env.NODE_OPTIONS}`) && canReplaceProcess) {
    const args = [execPath, HEAP_FLAG, ...execArgv, ...argv.slice(1)];
    process.execve(execPath, args, { MALLOC_ARENA_MAX: '1', ...env });
  }
  // Given at the start, this would shrink the young space further, which makes pages slower.
  if (execArgv.includes(HEAP_FLAG)) setFlagsFromString('--optimize-for-size');
}

function findBundledNode() {
  try {
    const require = createRequire(import.meta.url);
    const manifest = require.resolve('node/package.json');
    const binary = join(dirname(manifest), require(manifest).bin.node);
    return existsSync(binary) ? binary : undefined;
  } catch {
    return undefined;
  }
}

function handOver(binary) {
  const args = [fileURLToPath(import.meta.url), ...process.argv.slice(2)];
  const child = spawn(binary, args, { stdio: 'inherit' });
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) {
    process.on(signal, () => child.kill(signal));
  }
  child.on('error', (error) => explainMissingNode(error.message));
  child.on('exit', (code, signal) => {
    if (!signal) process.exit(code);
    process.removeAllListeners(signal);
    process.kill(process.pid, signal);
  });
}

function explainMissingNode(cause) {
  console.error(
    `rubric: Node ${process.versions.node} is too old, and ${cause}. Install Node 24, ` +
      'or reinstall rubric-cms with optional dependencies and install scripts allowed.',
  );
  process.exit(1);
}

const [major, minor] = process.versions.node.split('.').map(Number);
if (major >= 24 || (major === 22 && minor >= 19)) {
  if (process.argv.includes('serve')) keepHeapsSmall();
  // Not the default folder, which is in the shared /tmp. If this one cannot be made, nothing is cached.
  module.enableCompileCache(
    join(process.env.XDG_CACHE_HOME ?? join(homedir(), '.cache'), 'rubric-cms'),
  );
  // First, because it makes the other modules load sooner.
  await load('plugins/register-resolver');
  await load('cli/main');
} else {
  const binary = findBundledNode();
  if (binary) handOver(binary);
  else explainMissingNode('the optional package "node" is not installed');
}
