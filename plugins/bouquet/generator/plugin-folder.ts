import { hash } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { failed, failure, findFile, messageOf, type Result, z } from 'rubric-cms';
import type { PluginFiles } from './plugin-files.ts';

export type Outcome = 'written' | 'unchanged' | 'kept' | 'removed';

/** The digest of each file as it was generated. A file that now differs has been edited. */
const MANIFEST = 'generated.json';
const manifestSchema = z.record(z.string(), z.string());

type Digests = Map<string, string>;

/** Brings a folder up to date. Files that the generator never wrote are never removed. */
export function writePlugin(
  dir: string,
  files: PluginFiles,
  { discardEdits }: { discardEdits: boolean },
): Result<Map<string, Outcome>> {
  try {
    const digests = readManifest(dir);
    if (failed(digests)) return digests;
    const outcomes = new Map<string, Outcome>();
    mkdirSync(dir, { recursive: true });
    try {
      for (const name of new Set([...files.keys(), ...digests.keys()])) {
        const outcome = updateFile(dir, name, files.get(name), digests, discardEdits);
        if (outcome) outcomes.set(name, outcome);
      }
    } finally {
      // Even after a failure, so that the next run knows which files are its own.
      const manifest = JSON.stringify(Object.fromEntries(digests), null, 2);
      writeFileSync(join(dir, MANIFEST), `${manifest}\n`);
    }
    return outcomes;
  } catch (error) {
    return failure('Cannot write [_1]: [_2]', dir, messageOf(error));
  }
}

/** `wanted` is undefined for the module of a table that has gone. */
function updateFile(
  dir: string,
  name: string,
  wanted: string | undefined,
  digests: Digests,
  discardEdits: boolean,
): Outcome | undefined {
  const file = findFile([dir], name);
  const present = file && readFileSync(file, 'utf8');
  const isEdited = present !== undefined && digestOf(present) !== digests.get(name);
  if (isEdited && present !== wanted && !discardEdits) return 'kept';

  if (wanted === undefined) {
    if (file) rmSync(file);
    digests.delete(name);
    return file ? 'removed' : undefined;
  }
  if (present !== wanted) {
    mkdirSync(dirname(join(dir, name)), { recursive: true });
    writeFileSync(join(dir, name), wanted);
  }
  digests.set(name, digestOf(wanted));
  return present === wanted ? 'unchanged' : 'written';
}

function readManifest(dir: string): Result<Digests> {
  const file = join(dir, MANIFEST);
  if (existsSync(file)) return parseManifest(readFileSync(file, 'utf8'));
  if (!existsSync(dir) || readdirSync(dir).length === 0) return new Map();
  return failure('[_1] was not written by “rubric bouquet”. Choose another name.', dir);
}

/** If it is damaged, every file that differs counts as edited. */
function parseManifest(text: string): Digests {
  try {
    return new Map(Object.entries(manifestSchema.parse(JSON.parse(text))));
  } catch {
    return new Map();
  }
}

/** Git may change line ends, which is no edit. */
function digestOf(content: string): string {
  return hash('sha256', content.replaceAll('\r\n', '\n')).slice(0, 32);
}
