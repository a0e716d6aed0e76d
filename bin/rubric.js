#!/usr/bin/env node
// Plain JavaScript, so that an old Node can run it and hand over to a newer one.
import module, { createRequire } from 'node:module';
import { homedir } from 'node:os';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

// Importing Node's larger modules would load parts that `require` leaves until they are used.
const require = createRequire(import.meta.url);
const { existsSync } = require('node:fs');

const isCheckout = existsSync(new URL('../core/cli/main.ts', import.meta.url));
const load = (name) => import(isCheckout ? `../core/${name}.ts` : `../dist/core/${name}.js`);

// V8 and glibc take these only as a process starts.
const TUNINGS = {
  // Halves a server's memory, for some of its speed.
  serve: {
    flags: ['--max-semi-space-size=4'],
    env: { MALLOC_ARENA_MAX: '1' },
    // Given at the start, this would shrink the young space further, which makes pages slower.
    laterFlag: '--optimize-for-size',
  },
  // A build is short and keeps its threads busy. Each page of memory that it first touches costs time.
  rebuild: {
    flags: ['--max-semi-space-size=8', '--initial-old-space-size=160', '--v8-pool-size=1'],
    env: { GLIBC_TUNABLES: 'glibc.malloc.hugetlb=1:glibc.malloc.top_pad=8388608' },
  },
};
// A process manager's message channel would not survive.
const canReplaceProcess = process.execve && process.platform !== 'win32' && !process.connected;

/** Starts this process afresh with the tuning. An owner who sizes the heap is left alone. */
function applyTuning({ flags, env, laterFlag }) {
  const { execPath, execArgv, argv } = process;
  const isSized = /max.semi.space.size/.test(`${execArgv} ${process.env.NODE_OPTIONS}`);
  if (!isSized && canReplaceProcess) {
    const args = [execPath, ...flags, ...execArgv, ...argv.slice(1)];
    process.execve(execPath, args, { ...env, ...process.env });
  }
  if (laterFlag && execArgv.includes(flags[0])) require('node:v8').setFlagsFromString(laterFlag);
}

function findBundledNode() {
  try {
    const manifest = require.resolve('node/package.json');
    const binary = join(dirname(manifest), require(manifest).bin.node);
    return existsSync(binary) ? binary : undefined;
  } catch {
    return undefined;
  }
}

function handOver(binary) {
  const args = [fileURLToPath(import.meta.url), ...process.argv.slice(2)];
  const child = require('node:child_process').spawn(binary, args, { stdio: 'inherit' });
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
  const command = process.argv.find((argument) => Object.hasOwn(TUNINGS, argument));
  if (command) applyTuning(TUNINGS[command]);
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
