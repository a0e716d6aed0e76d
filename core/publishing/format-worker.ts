// The other end of `FormatThread`. It answers each batch in turn.

import { on } from 'node:events';
import { type MessagePort, parentPort } from 'node:worker_threads';
import { sanitizeHtml } from '../text-filters/sanitize.ts';
import { sanitizeIfSimple } from './simple-html.ts';

export type FormatRequest = { text: string; module: string } | null;

const modules = new Map<string, Promise<{ onFormat(text: string): string }>>();

/** A filter that fails is left to the main thread, which will try it again and report it. */
async function format(request: FormatRequest): Promise<string | null> {
  if (!request) return null;
  const loading = modules.get(request.module) ?? import(request.module);
  modules.set(request.module, loading);
  try {
    const html = (await loading).onFormat(request.text);
    return sanitizeIfSimple(html) ?? sanitizeHtml(html);
  } catch {
    return null;
  }
}

const port = parentPort as MessagePort;
for await (const [requests] of on(port, 'message')) {
  port.postMessage(await Promise.all(requests.map(format)));
}
