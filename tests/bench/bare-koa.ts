import assert from 'node:assert/strict';
import { join } from 'node:path';
import { TestClient } from 'rubric-cms/testing';
import { startListener } from './resources.ts';

/** Node writes these itself. */
const OWN_HEADERS = ['date', 'connection', 'keep-alive'];

/** A process of its own, like the servers beside which it is measured. */
export async function startBareKoa() {
  const script = join(import.meta.dirname, 'bare-koa-server.ts');
  const listener = await startListener(process.execPath, [script]);
  const client = new TestClient(listener.port);

  /** Makes it answer a path with the headers and the body of this response. */
  async function mirror(path, { headers: all, text, body }) {
    const kept = Object.entries(all).filter(([name]) => !OWN_HEADERS.includes(name));
    const page = { headers: Object.fromEntries(kept), text };
    await client.send(path, { method: 'PUT', body: JSON.stringify(page) });
    assert((await client.get(path)).body.equals(body), `Koa has other bytes for ${path}.`);
  }

  return { ...listener, client, mirror };
}
