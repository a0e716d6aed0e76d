/// <reference path="./html-encoding-sniffer.d.ts" />

import { isAscii, isUtf8 } from 'node:buffer';
import { analyse } from 'chardet';
import sniff from 'html-encoding-sniffer';
import iconv from 'iconv-lite';

const WEB_DEFAULT = 'windows-1252';
const UNDECLARED = '';
/** Browsers honour a declaration far beyond the kilobyte in which the standard wants it. */
const SAMPLE_SIZE = 65_536;
const LEAST_CONFIDENCE = 30;

/** A page as text. Servers often name the wrong encoding, so the bytes have a say. */
export function decodePage(bytes: Buffer, contentType: string): string {
  const encoding = encodingOf(bytes, /charset\s*=\s*["']?([\w.:-]+)/i.exec(contentType)?.[1]);
  if (iconv.encodingExists(encoding)) return iconv.decode(bytes, encoding);
  try {
    return new TextDecoder(encoding).decode(bytes);
  } catch {
    return iconv.decode(bytes, WEB_DEFAULT);
  }
}

function encodingOf(bytes: Buffer, label: string | undefined): string {
  // Text in another encoding is next to never valid UTF-8 by chance.
  if (!isAscii(bytes) && isUtf8(withoutCutCharacter(bytes))) return 'UTF-8';

  const options = { defaultEncoding: UNDECLARED, maxPrescanBytes: SAMPLE_SIZE };
  const claims = [
    sniff(bytes, { ...options, transportLayerEncodingLabel: label }),
    sniff(bytes, options),
  ];
  const legacy = claims.find((claim) => claim !== UNDECLARED && claim !== 'UTF-8');
  if (claims[0] === 'UTF-8' && isMostlyUtf8(bytes)) return 'UTF-8';
  return legacy ?? guessEncoding(bytes);
}

/** A page that was cut short may end in the middle of a character. */
function withoutCutCharacter(bytes: Buffer): Buffer {
  const tail = /[\xc2-\xf4][\x80-\xbf]{0,2}$/.exec(bytes.subarray(-3).toString('latin1'));
  return tail ? bytes.subarray(0, -tail[0].length) : bytes;
}

/** A few stray bytes do not make a page's claim to be UTF-8 false. */
function isMostlyUtf8(bytes: Buffer): boolean {
  const text = bytes.subarray(0, SAMPLE_SIZE).toString();
  const count = (pattern: RegExp) => text.match(pattern)?.length ?? 0;
  return count(/[\u0080-\ufffc]/g) >= count(/\ufffd/g);
}

/** Goes by the stretches of text that are not ASCII, since markup looks the same in any language. */
function guessEncoding(bytes: Buffer): string {
  const stretches = bytes.subarray(0, SAMPLE_SIZE).toString('latin1').split(/[<>]/);
  const sample = stretches.filter((stretch) => /[\x80-\xff]/.test(stretch)).join(' ');
  const [best] = analyse(Buffer.from(sample, 'latin1'));
  const isSure =
    best && best.confidence >= LEAST_CONFIDENCE && !/^(UTF|ASCII|ISO-8859-1$)/.test(best.name);
  return isSure ? best.name : WEB_DEFAULT;
}
