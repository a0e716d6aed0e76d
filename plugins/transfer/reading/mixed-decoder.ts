// Bytes are held in strings here, one to a character, so that patterns can find them.

import { lazyPackage } from 'rubric-cms';

const iconv = lazyPackage<typeof import('iconv-lite')>('iconv-lite', import.meta);

export const WESTERN = 'windows-1252';

const CHARACTER_OR_STRAY =
  /[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}|[\x80-\xff]/g;
const MAYBE_UNFINISHED = /[\xc2-\xf4][\x80-\xbf]{0,2}$/;

/** The bytes beyond ASCII: those of a UTF-8 character together, and any other alone. */
export function splitHighBytes(bytes: string): string[] {
  return bytes.match(CHARACTER_OR_STRAY) ?? [];
}

/** For UTF-8 into which text was pasted in the Western code page. */
export class MixedDecoder {
  #pending = '';

  write(chunk: Buffer): string {
    const bytes = this.#pending + chunk.toString('latin1');
    this.#pending = MAYBE_UNFINISHED.exec(bytes.slice(-3))?.[0] ?? '';
    return decode(bytes.slice(0, bytes.length - this.#pending.length));
  }

  end(): string {
    return decode(this.#pending);
  }
}

function decode(bytes: string): string {
  return bytes.replace(CHARACTER_OR_STRAY, (unit) => {
    const buffer = Buffer.from(unit, 'latin1');
    return unit.length > 1 ? buffer.toString('utf8') : iconv().decode(buffer, WESTERN);
  });
}
