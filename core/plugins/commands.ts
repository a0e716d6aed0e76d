import type { Result } from '../errors/failure.ts';
import { ExtensionPoint } from '../registries/registry.ts';
import type { Rubric } from '../site/rubric.ts';

export interface CommandContext {
  site: Rubric;
  args: string[];
  /** By their camelCase names: `--dry-run` is `dryRun`. */
  options: Record<string, string | boolean | undefined>;
  /** Writes a line to standard output. */
  print(line: string): void;
  /** Writes to standard output as it is, and waits while the reader is behind. */
  write(chunk: string): Promise<void>;
  /** Writes a line to standard error. */
  warn(line: string): void;
  readInput(): Promise<string>;
  /** Resolves a file name that the user gave. */
  resolvePath(path: string): string;
}

type CommandResult = Result<void>;

/** A subcommand of `rubric`. A failure that it returns or throws is printed, and the exit is 1. */
export interface Command {
  /** Its words, then its arguments: `user add <name>`, `tasks run [key...]`. */
  usage: string;
  /** A phrase. */
  description: string;
  /** Flags, such as `--user <name>`, each with a phrase. */
  options?: Record<string, string>;
  run(context: CommandContext): CommandResult | Promise<CommandResult>;
}

export const commands = new ExtensionPoint<Command>('command');

/** `user add`, for the usage `user add <name>`. */
export function commandName({ usage }: { usage: string }): string {
  return usage.replace(/\s*[<[].*$/, '');
}
