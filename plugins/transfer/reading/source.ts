import { createReadStream } from 'node:fs';
import { stat } from 'node:fs/promises';
import { buffer } from 'node:stream/consumers';
import { type Failure, failed, failure, messageOf, type Result } from 'rubric-cms';
import { detectEncoding, type Encoding } from './encoding.ts';
import { IMPORT_LIMITS } from './limits.ts';

const HEAD_BYTES = 65_536;
/** How a zip file (a spreadsheet is one), a gzip file and Firefox's automatic backup start, in hex. */
const PACKED = /^(504b0304|1f8b08|6d6f7a4c7a3430)/;

/** A file to import. This is the one place where its bytes become text. */
export class ImportSource {
  readonly path: string;
  readonly size: number;
  /** The start of the file, by which formats recognise it. */
  readonly head: Buffer;
  readonly headText: string;
  readonly #encoding: Encoding;
  #bytesRead = 0;

  private constructor(path: string, size: number, head: Buffer, encoding: Encoding) {
    this.path = path;
    this.size = size;
    this.head = head;
    this.headText = unifyLineEnds(withoutMarks(encoding.createDecoder().write(head)));
    this.#encoding = encoding;
  }

  static async open(path: string, encodingName?: string): Promise<Result<ImportSource>> {
    try {
      const stats = await stat(path);
      if (!stats.isFile()) return failure('[_1] is not a plain file.', path);
      const head = await buffer(createReadStream(path, { end: HEAD_BYTES - 1 }));
      const encoding =
        checkFile(stats.size, head) ?? (await detectEncoding(path, head, encodingName));
      return failed(encoding) ? encoding : new ImportSource(path, stats.size, head, encoding);
    } catch (error) {
      return failure('Cannot read [_1]: [_2]', path, messageOf(error));
    }
  }

  /** Set when the encoding had to be guessed, or the file mixes two. */
  get encodingWarning(): string | undefined {
    return this.#encoding.warning;
  }

  /** How far the latest reading has come, from 0 to 1. */
  get progress(): number {
    return this.size === 0 ? 1 : this.#bytesRead / this.size;
  }

  /** The whole text in pieces, with every kind of line end as `\n`. It can be read again. */
  async *text(warn?: (message: string) => void): AsyncGenerator<string> {
    if (this.#encoding.warning) warn?.(this.#encoding.warning);
    const decoder = this.#encoding.createDecoder();
    let pending = '';
    this.#bytesRead = 0;
    for await (const chunk of createReadStream(this.path)) {
      const decoded = pending + decoder.write(chunk);
      const text = this.#bytesRead === 0 ? withoutMarks(decoded) : decoded;
      this.#bytesRead += chunk.length;
      // A piece may end between the \r and the \n.
      pending = /\r{1,2}$/.exec(text.slice(-2))?.[0] ?? '';
      yield unifyLineEnds(text.slice(0, text.length - pending.length));
    }
    yield unifyLineEnds(pending + (decoder.end() ?? ''));
  }
}

function checkFile(size: number, head: Buffer): Failure | undefined {
  if (size > IMPORT_LIMITS.bytes) {
    return failure('The file is larger than [numf,_1] bytes.', IMPORT_LIMITS.bytes).withStatus(413);
  }
  if (!PACKED.test(head.toString('hex', 0, 8))) return undefined;
  return failure('The file is compressed. Unpack it, or save it as HTML, JSON or CSV.');
}

/** A file that was converted twice has two byte-order marks. */
function withoutMarks(text: string): string {
  return text.replace(/^\ufeff+/, '');
}

function unifyLineEnds(text: string): string {
  return text.replace(/\r\r?\n|\r/g, '\n');
}
