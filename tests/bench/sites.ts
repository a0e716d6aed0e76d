// Filled sites. Each size is filled once for the whole run, and every benchmark gets a copy.

import { cpSync } from 'node:fs';
import { orThrow } from 'rubric-cms';
import { Entries } from 'rubric-cms/plugins/rubric';
import { createTestSite, TestClient } from 'rubric-cms/testing';
import { startServer } from '../support/processes.ts';
import { ExpectedAnswers } from './answers.ts';
import { inventEntries } from './collection.ts';
import { releasing, temporaryFolder } from './resources.ts';
import { STANDARD_SIZE, sizeLabel } from './scale.ts';

/** They own the entries in turn. The first is the one who is logged in. */
export const USERS = ['ann', 'ben', 'cy', 'dee'];
const BATCH_SIZE = 5000;

const originals = new Map();

function* batchesOf(size, owners) {
  const entries = inventEntries(size).map((entry, index) => ({
    ...entry,
    owner: owners[index % owners.length],
  }));
  for (let start = 0; start < size; start += BATCH_SIZE) {
    yield Array.from({ length: Math.min(BATCH_SIZE, size - start) }, () => entries.next().value);
  }
}

async function fill(size) {
  console.log(`Filling a site with ${sizeLabel(size)} entries…`);
  const site = await createTestSite({ config: { log_level: 'warn' } });
  const { dir } = temporaryFolder(site.dir);
  try {
    const owners = [];
    for (const name of USERS) owners.push(await site.user(name));
    const answers = new ExpectedAnswers(USERS[0]);
    for (const batch of batchesOf(size, owners)) {
      const saved = await site.rubric.instanceOf(Entries).createMany(batch);
      for (const [index, entry] of batch.entries()) answers.add(orThrow(saved[index]).id, entry);
      site.fired.length = 0;
    }
    const { cookies } = await site.as(USERS[0]);
    return { size, dir, answers, cookies };
  } finally {
    await site.stop();
  }
}

/** A site's folder of the caller's own, not yet served. */
export async function copyOfSite(size = STANDARD_SIZE) {
  if (!originals.has(size)) originals.set(size, await fill(size));
  const original = originals.get(size);
  const folder = temporaryFolder();
  cpSync(original.dir, folder.dir, { recursive: true });
  return { ...original, ...folder };
}

/** Serves a site by `rubric serve`, and gives the server with a client that is logged in. */
export async function serve(site, options = {}) {
  const server = await startServer(site.dir, options);
  const port = Number(new URL(server.url).port);
  const client = new TestClient(port);
  for (const [name, value] of site.cookies) client.cookies.set(name, value);
  const guest = () => new TestClient(port);
  return releasing({ ...site, server, port, client, guest }, () => server.stop());
}

/** A served copy whose answers have been checked. `prepare` may first change its folder. */
export async function servedSite({ size = STANDARD_SIZE, prepare = async (_dir) => {} } = {}) {
  await using stack = new AsyncDisposableStack();
  const copy = stack.use(await copyOfSite(size));
  await prepare(copy.dir);
  const site = stack.use(await serve(copy));
  await site.answers.check(site.client);
  const owned = stack.move();
  return { ...site, [Symbol.asyncDispose]: () => owned.disposeAsync() };
}
