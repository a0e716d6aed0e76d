import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { chownSync, existsSync, globSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import pg from 'pg';
import { freePort } from './processes.ts';

const HOST = '127.0.0.1';
export const POSTGRES_PASSWORD = 'p@ss/word of the t€sts';

function findPrograms() {
  const installed = globSync('/usr/lib/postgresql/*/bin').sort((a, b) =>
    a.localeCompare(b, 'en', { numeric: true }),
  );
  const folder = process.env.POSTGRES_BIN ?? installed.at(-1);
  if (folder && existsSync(join(folder, 'initdb'))) return folder;
  throw new Error('Install PostgreSQL, or set POSTGRES_BIN to the folder of its programs.');
}

/** PostgreSQL refuses to run as root. */
function serverAccount() {
  if (process.getuid() !== 0) return {};
  const id = (flag) => Number(execFileSync('id', [flag, 'postgres'], { encoding: 'utf8' }));
  return { uid: id('-u'), gid: id('-g') };
}

/** Goes by what this very process says, so that no other server is ever taken for it. */
function readiness(server) {
  return new Promise((resolve, reject) => {
    let log = '';
    server.stderr.setEncoding('utf8').on('data', (text) => {
      log += text;
      if (log.includes('ready to accept connections')) resolve();
    });
    server.on('error', reject).on('exit', () => reject(new Error(`PostgreSQL stopped:\n${log}`)));
  });
}

/** Starts a server of the tests' own, on loopback and in a temporary folder. */
export async function startPostgres() {
  const programs = findPrograms();
  const account = serverAccount();
  const dir = mkdtempSync(join(tmpdir(), 'rubric-postgres-'));
  if (account.uid) chownSync(dir, account.uid, account.gid);
  const options = { ...account, cwd: dir, env: { LC_ALL: 'C.UTF-8' } };
  writeFileSync(join(dir, 'password'), POSTGRES_PASSWORD);
  execFileSync(
    join(programs, 'initdb'),
    [
      '--pgdata=data',
      '--username=postgres',
      '--pwfile=password',
      '--auth=scram-sha-256',
      '--no-sync',
    ],
    options,
  );

  const port = await freePort();
  const settings = { listen_addresses: HOST, port, unix_socket_directories: '', fsync: 'off' };
  const flags = Object.entries(settings).map(([name, value]) => `--${name}=${value}`);
  const server = spawn(join(programs, 'postgres'), ['-D', 'data', ...flags], {
    ...options,
    stdio: ['ignore', 'ignore', 'pipe'],
  });
  const exit = once(server, 'exit');
  const stop = async () => {
    server.kill('SIGINT');
    await exit;
    rmSync(dir, { recursive: true, force: true });
  };
  await readiness(server).catch(async (error) => {
    await stop();
    throw error;
  });

  const url = (database, user = 'postgres', password = POSTGRES_PASSWORD) =>
    `postgres://${user}:${encodeURIComponent(password)}@${HOST}:${port}/${database}`;

  async function query(database, statements) {
    const client = new pg.Client(url(database));
    await client.connect();
    try {
      return (await client.query(statements)).rows;
    } finally {
      await client.end();
    }
  }

  /** Gives the new database's URL. */
  async function createDatabase(name, statements = '') {
    await query('postgres', `create database ${name}`);
    await query(name, statements);
    return url(name);
  }

  return { url, query, createDatabase, stop };
}
