import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:net';
import { join } from 'node:path';

export const LAUNCHER = join(import.meta.dirname, '../../bin/rubric.js');

/** For a program that cannot choose a port itself. */
export async function freePort() {
  const probe = createServer().listen(0, '127.0.0.1');
  await once(probe, 'listening');
  const { port } = probe.address();
  await once(probe.close(), 'close');
  return port;
}

/** Starts a server as its owner would, and resolves once it says where it serves. */
export async function startServer(
  cwd,
  { command = [process.execPath, LAUNCHER, 'serve'], args = [], env = process.env } = {},
) {
  const [program, ...first] = command;
  const child = spawn(program, [...first, '--port', '0', ...args], {
    cwd,
    env,
    detached: program === 'npm',
  });
  const exit = once(child, 'exit');
  const server = {
    pid: child.pid,
    url: '',
    stdout: '',
    stderr: '',
    /** Gives the exit code. */
    async stop(signal = 'SIGTERM') {
      // The shell in which npm runs a script passes no signal on, so its whole group is told.
      process.kill(program === 'npm' ? -child.pid : child.pid, signal);
      return (await exit)[0];
    },
    async waitFor(pattern) {
      while (!pattern.test(server.stdout)) {
        const hasExited = await Promise.race([once(child.stdout, 'data').then(() => false), exit]);
        if (hasExited) throw new Error(`The server stopped:\n${server.stdout}${server.stderr}`);
      }
      return pattern.exec(server.stdout);
    },
  };
  for (const name of ['stdout', 'stderr']) {
    child[name].setEncoding('utf8').on('data', (text) => {
      server[name] += text;
    });
  }
  [, server.url] = await server.waitFor(/serving (http\S+)\/\n/);
  return server;
}
