// `npm run test:postgres [PATTERN…]`: the tests of `npm test` and those of this folder, on a
// PostgreSQL server that lives as long as they do.

import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { startPostgres } from '../support/postgres.ts';

const server = await startPostgres();
try {
  const node = ['--experimental-vm-modules', '--disable-warning=ExperimentalWarning'];
  const jest = ['node_modules/jest/bin/jest.js', '--selectProjects', 'unit', 'postgres', '--'];
  const env = { ...process.env, RUBRIC_TEST_POSTGRES_URL: server.url('postgres') };
  const tests = spawn(process.execPath, [...node, ...jest, ...process.argv.slice(2)], {
    env,
    stdio: 'inherit',
  });
  process.exitCode = (await once(tests, 'exit'))[0] ?? 1;
} finally {
  await server.stop();
}
