import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { FailureError, failure, messageOf } from '../errors/failure.ts';

/** Runs one of PostgreSQL's client programs. The password stays out of its visible arguments. */
export async function runPostgresProgram(
  program: string,
  databaseUrl: string,
  args: string[],
): Promise<void> {
  const url = new URL(databaseUrl);
  const password = decodeURIComponent(url.password) || url.searchParams.get('password');
  url.password = '';
  if (url.searchParams.has('password')) url.searchParams.delete('password');
  const env = { ...process.env, ...(password && { PGPASSWORD: password }) };
  try {
    await promisify(execFile)(program, ['--no-password', `--dbname=${url}`, ...args], { env });
  } catch (error) {
    const { code, stderr } = error as { code?: unknown; stderr?: string };
    if (code === 'ENOENT') throw new FailureError(failure('[_1] is not installed.', program));
    throw new FailureError(
      failure('[_1] failed: [_2]', program, stderr?.split('\n')[0] || messageOf(error)),
    );
  }
}
