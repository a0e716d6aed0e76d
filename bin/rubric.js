#!/usr/bin/env node
// Plain JavaScript, so that an old Node can run it and hand over to a newer one.
import { spawn } from 'node:child_process';
import { existsSync } from 'node:fs';
import module, { createRequire } from 'node:module';
import { homedir } from 'node:os';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

const source = new URL('../core/cli/main.ts', import.meta.url);
const built = new URL('../dist/core/cli/main.js', import.meta.url);
const entryPoint = existsSync(source) ? source : built;

const HEAP_FLAGS = ['--max-semi-space-size=8', '--heap-growing-percent=15'];
// A size that the owner has chosen stands.
const hasHeapFlag = /max.semi.space.size|optimize.for.size/.test(
  `${process.execArgv} ${process.env.NODE_OPTIONS}`,
);
// A process manager's message channel would not survive.
const canReplaceProcess = process.execve && process.platform !== 'win32' && !process.connected;

/** V8 and glibc size their heaps by the machine, and take other sizes only as a process starts. */
function restartWithSmallHeaps() {
  const { execPath, execArgv, argv, env } = process;
  const args = [execPath, ...HEAP_FLAGS, ...execArgv, ...argv.slice(1)];
  process.execve(execPath, args, { MALLOC_ARENA_MAX: '1', ...env });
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
  // Other commands soon end, so they keep the larger heaps, which are faster.
  if (process.argv.includes('serve') && !hasHeapFlag && canReplaceProcess) restartWithSmallHeaps();
  // Not the default folder, which is in the shared /tmp. If this one cannot be made, nothing is cached.
  module.enableCompileCache(
    join(process.env.XDG_CACHE_HOME ?? join(homedir(), '.cache'), 'rubric-cms'),
  );
  await import(entryPoint.href);
} else {
  const binary = findBundledNode();
  if (binary) handOver(binary);
  else explainMissingNode('the optional package "node" is not installed');
}
