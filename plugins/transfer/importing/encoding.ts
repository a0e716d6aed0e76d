import { createReadStream } from 'node:fs';
import iconv from 'iconv-lite';
import { failure, type Result, translate } from 'rubric-cms';

export interface Encoding {
  name: string;
  /** Set when the file's bytes left room for doubt. */
  warning?: string;
}

const LEGACY_DEFAULT = 'windows-1252';
const DECLARATION = /<(?:meta[^>]{0,200}charset|\?xml[^>]{0,100}encoding)\s*=\s*["']?([\w-]+)/i;

/** A byte-order mark decides, then the user, then valid UTF-8, then what the file declares. */
export async function detectEncoding(
  path: string,
  head: Buffer,
  chosen?: string,
): Promise<Result<Encoding>> {
  const unicode = unicodeFormOf(head);
  if (unicode) return { name: unicode };
  if (chosen)
    return iconv.encodingExists(chosen)
      ? { name: chosen }
      : failure('There is no encoding “[_1]”.', chosen);

  const { valid, invalid } = await countUtf8Characters(path);
  if (invalid === 0) return { name: 'utf-8' };
  if (valid > invalid) {
    const warning = translate(
      'The file has [quant,_1,damaged character,damaged characters], now shown as �.',
      invalid,
    );
    return { name: 'utf-8', warning };
  }

  // Programs that save a file again in a code page leave its claim to be UTF-8 in place.
  const declared = DECLARATION.exec(head.toString('latin1'))?.[1] ?? 'utf-8';
  if (!/^utf/i.test(declared) && iconv.encodingExists(declared)) {
    return { name: /^(iso-8859-1|latin1|us-ascii)$/i.test(declared) ? LEGACY_DEFAULT : declared };
  }
  const warning = translate(
    'The file is not UTF-8, so it was read as [_1]. If letters look wrong, name its encoding with --encoding.',
    LEGACY_DEFAULT,
  );
  return { name: LEGACY_DEFAULT, warning };
}

function unicodeFormOf(head: Buffer): string | undefined {
  const start = head.subarray(0, 4).toString('hex');
  if (start === 'fffe0000') return 'utf-32le';
  if (start === '0000feff') return 'utf-32be';
  // Without a mark, UTF-16 shows in the zero bytes of the ASCII that every format starts with.
  if (/^fffe|^(?!00)..00(?!00)..00/.test(start)) return 'utf-16le';
  if (/^feff|^00(?!00)..00(?!00)../.test(start)) return 'utf-16be';
  return start.startsWith('efbbbf') ? 'utf-8' : undefined;
}

/** Counts the characters beyond ASCII. A file that holds U+FFFD itself is not blamed for it. */
async function countUtf8Characters(path: string): Promise<{ valid: number; invalid: number }> {
  const strict = new TextDecoder('utf-8', { fatal: true });
  try {
    for await (const chunk of createReadStream(path)) strict.decode(chunk, { stream: true });
    strict.decode();
    return { valid: 0, invalid: 0 };
  } catch {
    const counts = { valid: 0, invalid: 0 };
    for await (const text of createReadStream(path, 'utf8')) {
      counts.invalid += text.match(/\ufffd/g)?.length ?? 0;
      counts.valid += text.match(/[\u0080-\ufffc]/g)?.length ?? 0;
    }
    return counts;
  }
}
