import { createReadStream } from 'node:fs';
import { open } from 'node:fs/promises';
import iconv from 'iconv-lite';
import { failed, failure, messageOf, type Result } from 'rubric-cms';
import { detectEncoding, type Encoding } from './encoding.ts';

export const MAX_IMPORT_BYTES = 1024 ** 3;
const HEAD_BYTES = 65_536;

/** A file to import. This is the one place where its bytes become text. */
export class ImportSource {
  readonly path: string;
  readonly size: number;
  /** The start of the file, by which formats recognise it. */
  readonly head: Buffer;
  readonly headText: string;
  readonly #encoding: Encoding;

  private constructor(path: string, size: number, head: Buffer, encoding: Encoding) {
    this.path = path;
    this.size = size;
    this.head = head;
    this.headText = iconv.decode(head, encoding.name);
    this.#encoding = encoding;
  }

  static async open(path: string, encodingName?: string): Promise<Result<ImportSource>> {
    try {
      const { size, head } = await readStart(path);
      if (size > MAX_IMPORT_BYTES) {
        return failure('The file is larger than [numf,_1] bytes.', MAX_IMPORT_BYTES).withStatus(
          413,
        );
      }
      const encoding = await detectEncoding(path, head, encodingName);
      return failed(encoding) ? encoding : new ImportSource(path, size, head, encoding);
    } catch (error) {
      return failure('Cannot read [_1]: [_2]', path, messageOf(error));
    }
  }

  /** The whole text in pieces, with every kind of line end as `\n`. */
  async *text(warn: (message: string) => void): AsyncGenerator<string> {
    if (this.#encoding.warning) warn(this.#encoding.warning);
    const decoder = iconv.getDecoder(this.#encoding.name);
    let pending = '';
    for await (const chunk of createReadStream(this.path)) {
      const text = pending + decoder.write(chunk);
      // A piece may end between the \r and the \n.
      pending = /\r{1,2}$/.exec(text.slice(-2))?.[0] ?? '';
      yield unifyLineEnds(text.slice(0, text.length - pending.length));
    }
    yield unifyLineEnds(pending + (decoder.end() ?? ''));
  }
}

async function readStart(path: string): Promise<{ size: number; head: Buffer }> {
  const file = await open(path);
  try {
    const { buffer, bytesRead } = await file.read(Buffer.alloc(HEAD_BYTES), 0, HEAD_BYTES, 0);
    return { size: (await file.stat()).size, head: buffer.subarray(0, bytesRead) };
  } finally {
    await file.close();
  }
}

function unifyLineEnds(text: string): string {
  return text.replace(/\r\r?\n|\r/g, '\n');
}
