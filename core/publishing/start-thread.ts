import { getCompileCacheDir } from 'node:module';
import { extname } from 'node:path';
import { Worker } from 'node:worker_threads';

/** Runs a module of this folder in a thread of its own. */
export function startThread(name: 'format-worker' | 'write-worker'): Worker {
  const file = new URL(`./${name}${extname(import.meta.url)}`, import.meta.url);
  // A thread does not inherit the cache of compiled code, without which it starts half as fast.
  const cache = getCompileCacheDir();
  const env = cache ? { ...process.env, NODE_COMPILE_CACHE: cache } : process.env;
  return new Worker(file, { execArgv: [], env });
}
