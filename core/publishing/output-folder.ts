import {
  lstatSync,
  mkdirSync,
  readFileSync,
  renameSync,
  rmdirSync,
  rmSync,
  writeFile,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { promisify } from 'node:util';
import { FailureError, failure } from '../errors/failure.ts';

const STAGING = '.publishing';
const MOST_WRITES_AT_ONCE = 128;

// This form costs the main thread less than the one of node:fs/promises.
const write = promisify(writeFile);

const statOf = (file: string) => lstatSync(file, { throwIfNoEntry: false });

/**
 * A publication's folder, for one build. New content waits in a hidden subfolder and is renamed
 * into place, so a reader never sees half a file. Only the writing is asynchronous: the other
 * calls take less time than handing them to another thread would.
 */
export class OutputFolder {
  readonly #root: string;
  /** Whether each folder that was looked at exists. */
  readonly #folders = new Map<string, boolean>();
  /** Each gives its error, if it had one. */
  readonly #writes: Promise<unknown>[] = [];
  #stagedCount = 0;

  constructor(root: string) {
    this.#root = root;
  }

  /** Throws if the path leads out of the folder, by its name or through a link. */
  locate(path: string): string {
    const parts = path.split('/');
    const isUnsafe = parts.some((part) => /^\.{0,2}$|[\\\0]/.test(part)) || parts[0] === STAGING;
    if (isUnsafe) throw new FailureError(failure('The path “[_1]” leads out of the folder.', path));
    this.#hasFolder(dirname(path));
    return join(this.#root, path);
  }

  compare(path: string, content: Buffer): 'missing' | 'same' | 'different' {
    const file = join(this.#root, path);
    const stat = this.#hasFolder(dirname(path)) && statOf(file);
    if (!stat) return 'missing';
    if (stat.isDirectory()) throw new FailureError(failure('[_1] is in the way.', file));
    const isSame =
      stat.isFile() && stat.size === content.length && readFileSync(file).equals(content);
    return isSame ? 'same' : 'different';
  }

  /** Starts writing, and gives the handle for `install`. */
  async stage(content: Buffer): Promise<string> {
    if (this.#stagedCount === 0) {
      await this.discardStaged();
      mkdirSync(join(this.#root, STAGING), { recursive: true });
    }
    const staged = join(this.#root, STAGING, String(this.#stagedCount++));
    this.#writes.push(write(staged, content).catch((error) => error));
    await this.finishWrites(MOST_WRITES_AT_ONCE);
    return staged;
  }

  /** Waits until no more than `left` are in hand. Throws if one failed. */
  async finishWrites(left = 0): Promise<void> {
    while (this.#writes.length > left) {
      const error = await this.#writes.shift();
      if (error) throw error;
    }
  }

  install(staged: string, path: string): void {
    const file = join(this.#root, path);
    if (!this.#folders.get(dirname(path))) {
      mkdirSync(dirname(file), { recursive: true });
      this.#folders.set(dirname(path), true);
    }
    renameSync(staged, file);
  }

  /** Also removes the folders that this leaves empty. False if there was no such file. */
  remove(path: string): boolean {
    const file = this.locate(path);
    const wasThere = statOf(file)?.isFile() ?? false;
    if (wasThere) rmSync(file);
    let folder = dirname(path);
    while (folder !== '.' && this.removeIfEmpty(folder)) folder = dirname(folder);
    return wasThere;
  }

  removeIfEmpty(folder = '.'): boolean {
    try {
      rmdirSync(join(this.#root, folder));
      this.#folders.delete(folder);
      return true;
    } catch {
      return false;
    }
  }

  async discardStaged(): Promise<void> {
    await Promise.all(this.#writes.splice(0));
    rmSync(join(this.#root, STAGING), { recursive: true, force: true });
  }

  #hasFolder(folder: string): boolean {
    if (folder === '.') return true;
    let exists = this.#folders.get(folder);
    if (exists === undefined) {
      const place = join(this.#root, folder);
      const stat = this.#hasFolder(dirname(folder)) && statOf(place);
      if (stat && !stat.isDirectory())
        throw new FailureError(failure('[_1] is in the way.', place));
      exists = Boolean(stat);
      this.#folders.set(folder, exists);
    }
    return exists;
  }
}
