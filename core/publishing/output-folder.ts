import { lstatSync, readFileSync, renameSync, rmdirSync, rmSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { FailureError, failure } from '../errors/failure.ts';
import { FileWriter } from './file-writer.ts';

const STAGING = '.publishing';

const statOf = (file: string) => lstatSync(file, { throwIfNoEntry: false });

/**
 * A publication's folder, for one build. New content waits under its own path in a hidden subfolder
 * and is renamed into place, so a reader never sees half a file. Single calls are synchronous, because
 * they take less time than handing them to another thread would.
 */
export class OutputFolder {
  readonly #root: string;
  readonly #staging: string;
  /** Whether each folder that was looked at exists. */
  readonly #folders = new Map<string, boolean>();
  #writer?: FileWriter;
  /** New folders, which went into place with all their files. */
  readonly #installedFolders = new Set<string>();

  constructor(root: string) {
    this.#root = root;
    this.#staging = join(root, STAGING);
  }

  /** Throws if the path leads out of the folder, by its name or through a link. */
  locate(path: string): string {
    const parts = path.split('/');
    const isUnsafe = parts.some((part) => /^\.{0,2}$|[\\\0]/.test(part)) || parts[0] === STAGING;
    if (isUnsafe) throw new FailureError(failure('The path “[_1]” leads out of the folder.', path));
    this.#hasFolder(dirname(path));
    return join(this.#root, path);
  }

  compare(path: string, content: string | Buffer): 'missing' | 'same' | 'different' {
    if (!this.#hasFolder(dirname(path))) return 'missing';
    const file = join(this.#root, path);
    const stat = statOf(file);
    if (!stat) return 'missing';
    if (stat.isDirectory()) throw new FailureError(failure('[_1] is in the way.', file));
    const bytes = typeof content === 'string' ? Buffer.from(content) : content;
    const isSame = stat.isFile() && stat.size === bytes.length && readFileSync(file).equals(bytes);
    return isSame ? 'same' : 'different';
  }

  /** What is staged must be installed, unless it would replace a file. */
  async stage(path: string, content: string | Buffer): Promise<void> {
    // A build that was killed may have left some.
    if (!this.#writer) await this.discardStaged();
    this.#writer ??= new FileWriter();
    await this.#writer.write(`${this.#staging}/${path}`, content);
  }

  /** Must succeed before anything is installed. */
  async finishStaging(): Promise<void> {
    await this.#writer?.finish();
  }

  install(path: string): void {
    let outermostNew = path;
    while (!this.#hasFolder(dirname(outermostNew))) outermostNew = dirname(outermostNew);
    if (this.#installedFolders.has(outermostNew)) return;
    renameSync(join(this.#staging, outermostNew), join(this.#root, outermostNew));
    if (outermostNew !== path) this.#installedFolders.add(outermostNew);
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
    await this.#writer?.stop();
    rmSync(this.#staging, { recursive: true, force: true });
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
