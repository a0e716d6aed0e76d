import { once } from 'node:events';
import { resolve } from 'node:path';
import type { Readable, Writable } from 'node:stream';
import { text } from 'node:stream/consumers';
import type { CommandContext } from '../plugins/commands.ts';
import type { OpenOptions } from '../server/open-site.ts';

/** Where a command runs. Tests supply their own. */
export interface Terminal {
  cwd: string;
  environment: Record<string, string | undefined>;
  stdin: Readable;
  stdout: Writable;
  stderr: Writable;
  plugins?: OpenOptions['plugins'];
}

export type TerminalFunctions = Omit<CommandContext, 'site' | 'args' | 'options'>;

/** Users' text is printed too, and must not be able to steer the terminal. */
function printable(line: string): string {
  return line.replace(/(?![\n\t])\p{Cc}/gu, '\ufffd');
}

export function terminalFunctions({ cwd, stdin, stdout, stderr }: Terminal): TerminalFunctions {
  return {
    print: (line) => void stdout.write(`${printable(line)}\n`),
    warn: (line) => void stderr.write(`${printable(line)}\n`),
    async write(chunk) {
      if (!stdout.write(chunk)) await once(stdout, 'drain');
    },
    readInput: () => text(stdin),
    resolvePath: (path) => resolve(cwd, path),
  };
}

/** Rows as lines with aligned columns. */
export function alignColumns(rows: string[][]): string[] {
  const widthOf = (column: number) => Math.max(...rows.map((row) => row[column]?.length ?? 0));
  const widths = (rows[0] ?? []).map((_cell, column) => widthOf(column));
  return rows.map((row) =>
    row
      .map((cell, column) => cell.padEnd(widths[column] ?? 0))
      .join('  ')
      .trimEnd(),
  );
}
