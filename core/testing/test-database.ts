// Test sites use SQLite, unless RUBRIC_TEST_POSTGRES_URL names a server. Each then gets a database there.

import { openEngine } from '../storage/open-engine.ts';
import { randomToken } from '../storage/secrets.ts';

async function onServer(serverUrl: string, statement: string): Promise<void> {
  const engine = await openEngine(serverUrl);
  await engine.execute(statement, []).finally(() => engine.close());
}

export async function createTestDatabase(): Promise<string | undefined> {
  const serverUrl = process.env.RUBRIC_TEST_POSTGRES_URL;
  if (!serverUrl) return undefined;
  const name = `rubric_test_${randomToken()}`;
  await onServer(serverUrl, `create database ${name}`);
  return Object.assign(new URL(serverUrl), { pathname: `/${name}` }).href;
}

export async function dropTestDatabase(url: string | undefined): Promise<void> {
  const serverUrl = process.env.RUBRIC_TEST_POSTGRES_URL;
  if (!url || !serverUrl) return;
  await onServer(
    serverUrl,
    `drop database if exists ${new URL(url).pathname.slice(1)} with (force)`,
  );
}
