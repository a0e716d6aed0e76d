import { createReadStream } from 'node:fs';
import type { Encoding as IconvEncoding } from 'iconv-lite';
import { failure, lazyPackage, type Result, translate } from 'rubric-cms';
import { MixedDecoder, splitHighBytes, WESTERN } from './mixed-decoder.ts';

const chardet = lazyPackage<typeof import('chardet')>('chardet', import.meta);
const iconv = lazyPackage<typeof import('iconv-lite')>('iconv-lite', import.meta);

export interface Decoder {
  write(bytes: Buffer): string;
  end(): string | undefined;
}

export interface Encoding {
  createDecoder(): Decoder;
  /** Set when the file's bytes left room for doubt. */
  warning?: string;
}

const DECLARATION = /<(?:meta[^>]{0,200}charset|\?xml[^>]{0,100}encoding)\s*=\s*["']?([\w-]+)/i;
const UNICODE_OR_LATIN = /^(utf|ascii|iso-8859-[129]$|windows-125[0247])/i;
const WESTERN_NAMES = /^(iso-8859-1|latin1|us-ascii|windows-1252)$/i;
const OTHER_LATIN = /^(iso-8859-[29]|windows-125[047])$/i;
/** What it takes to prefer another Latin code page to the Western one, which is far more common. */
const LATIN_EVIDENCE = { accents: 6, lead: 1.4 };
/** What a wrong encoding gives: bad bytes, characters for private use, and half-width kana. */
const MISREAD = /[\ufffd\ue000-\uf8ff\uff61-\uff9f]/;
const SAMPLE_BYTES = 20_000;

/** A byte-order mark decides, then the user, then UTF-8, then what the file declares, then a guess. */
export async function detectEncoding(
  path: string,
  head: Buffer,
  chosen?: string,
): Promise<Result<Encoding>> {
  if (chosen && !iconv().encodingExists(chosen)) {
    return failure('There is no encoding “[_1]”.', chosen).forField('encoding');
  }
  const marked = markedEncoding(head);
  if (marked && marked !== 'utf-8') return named(marked);
  if (chosen && !marked) return named(chosen);
  if (await isUtf8File(path)) return named('utf-8');

  const { characters, strays, sample } = await surveyBytes(path);
  if (marked || characters > strays) {
    const warning = translate(
      'The file is UTF-8 except for [quant,_1,byte,bytes], read as [_2].',
      strays,
      WESTERN,
    );
    return { createDecoder: () => new MixedDecoder(), warning };
  }
  return declaredEncoding(head) ?? guessedEncoding(sample);
}

function named(name: string): Encoding {
  return { createDecoder: () => iconv().getDecoder(name as IconvEncoding) };
}

function markedEncoding(head: Buffer): string | undefined {
  const start = head.subarray(0, 4).toString('hex');
  if (start === 'fffe0000') return 'utf-32le';
  if (start === '0000feff') return 'utf-32be';
  // Without a mark, UTF-16 shows in the zero bytes of the ASCII that every format starts with.
  if (/^fffe|^(?!00)..00(?!00)..00/.test(start)) return 'utf-16le';
  if (/^feff|^00(?!00)..00(?!00)../.test(start)) return 'utf-16be';
  return start.startsWith('efbbbf') ? 'utf-8' : undefined;
}

async function isUtf8File(path: string): Promise<boolean> {
  const strict = new TextDecoder('utf-8', { fatal: true });
  try {
    for await (const chunk of createReadStream(path)) strict.decode(chunk, { stream: true });
    strict.decode();
    return true;
  } catch {
    return false;
  }
}

/** Counts what is UTF-8 beyond ASCII and what is not, and collects the first phrases with either. */
async function surveyBytes(path: string) {
  const survey = { characters: 0, strays: 0, sample: '' };
  for await (const bytes of createReadStream(path, 'latin1') as AsyncIterable<string>) {
    for (const unit of splitHighBytes(bytes))
      survey[unit.length > 1 ? 'characters' : 'strays'] += 1;
    if (survey.sample.length >= SAMPLE_BYTES) continue;
    const phrases = bytes.match(/[ @-\xff]+/g)?.filter((each) => /[\x80-\xff]/.test(each)) ?? [];
    survey.sample += phrases.map((each) => `${each} `).join('');
  }
  return survey;
}

function declaredEncoding(head: Buffer): Encoding | undefined {
  const name = DECLARATION.exec(head.toString('latin1'))?.[1];
  // Programs that save a file again in a code page leave its claim to be UTF-8 in place.
  if (!name || /^utf/i.test(name) || !iconv().encodingExists(name)) return undefined;
  return named(WESTERN_NAMES.test(name) ? WESTERN : name);
}

function guessedEncoding(sample: string): Encoding {
  // In Latin script, accented letters stand between plain ones. In others, whole words are high bytes.
  const highBytes = sample.match(/[\x80-\xff]/g)?.length ?? 0;
  const inLongRuns = sample.match(/[\x80-\xff]{3,}|(?:[\x81-\x9f][@-\xfc]){3,}/g)?.join('') ?? '';
  const isLatin = inLongRuns.length * 2 <= highBytes;
  const name = (isLatin ? guessLatin(sample, highBytes) : guessOtherScript(sample)) ?? WESTERN;
  const warning = translate(
    'The file is not UTF-8, so it was read as [_1]. If letters look wrong, name its encoding (--encoding).',
    name,
  );
  return { ...named(name), warning };
}

function guessLatin(sample: string, accents: number): string | undefined {
  if (accents < LATIN_EVIDENCE.accents) return undefined;
  const guesses = chardet().analyse(Buffer.from(sample, 'latin1'));
  const western = guesses.find(({ name }) => WESTERN_NAMES.test(name))?.confidence ?? 0;
  const other = guesses.find(({ name }) => OTHER_LATIN.test(name));
  return other && other.confidence > western * LATIN_EVIDENCE.lead ? other.name : undefined;
}

function guessOtherScript(sample: string): string | undefined {
  // Words in Latin letters would only dilute the statistics.
  const words = sample.split(' ').filter((word) => /[\x80-\xff]/.test(word));
  const guesses = chardet().analyse(Buffer.from(words.join(' '), 'latin1'));
  return guesses.find(({ name }) => isPlausible(name, sample))?.name;
}

function isPlausible(name: string, sample: string): boolean {
  if (UNICODE_OR_LATIN.test(name) || !iconv().encodingExists(name)) return false;
  return !MISREAD.test(iconv().decode(Buffer.from(sample, 'latin1'), name));
}
