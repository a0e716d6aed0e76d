import { existsSync, readFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { failure, messageOf, type Result } from '../errors/failure.ts';

export const CONFIG_FILE_NAME = 'rubric-config.json';

/** The nearest configuration file, from `folder` upward. */
export function findConfig(folder: string): string | undefined {
  const candidate = join(resolve(folder), CONFIG_FILE_NAME);
  if (existsSync(candidate)) return candidate;
  const parent = dirname(resolve(folder));
  return parent === resolve(folder) ? undefined : findConfig(parent);
}

export function readConfigFile(file: string): Result<Map<string, unknown>> {
  let content: unknown;
  try {
    // Unlike a plain read, the decoder drops the byte-order mark that Windows editors add.
    content = JSON.parse(new TextDecoder().decode(readFileSync(file)));
  } catch (error) {
    return failure('Cannot read [_1]: [_2]', file, messageOf(error));
  }
  if (typeof content !== 'object' || content === null || Array.isArray(content)) {
    return failure('[_1] must hold one JSON object.', file);
  }
  return new Map(Object.entries(content));
}
