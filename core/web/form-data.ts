import { isUtf8 } from 'node:buffer';
import { createWriteStream, openAsBlob } from 'node:fs';
import { join } from 'node:path';
import type { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { lazyPackage } from '../loading/lazy-package.ts';

const busboy = lazyPackage<typeof import('@fastify/busboy')>('@fastify/busboy', import.meta);

export const MAX_FIELDS = 2000;
export const MAX_FILES = 100;

export class TooManyFiles extends RangeError {}

export interface ParsedForm {
  fields: [name: string, value: string][];
  /** The first field that was not text. Its value is kept, with U+FFFD for the bad bytes. */
  malformed?: string;
}

/** Unlike URLSearchParams, this tells invalid UTF-8 from a replacement character that was typed. */
export function parseUrlEncoded(bytes: string): ParsedForm {
  const form: ParsedForm = { fields: [] };
  // Room for one field too many, and for the empty piece before a leading `&`.
  for (const pair of bytes.split(/&+/, MAX_FIELDS + 2).filter(Boolean)) {
    const [, rawName = '', rawValue = ''] =
      /^([^=]*)=?(.*)$/s.exec(pair.replaceAll('+', ' ')) ?? [];
    const name = decodePercent(rawName);
    const value = decodePercent(rawValue);
    if (!name.isText || !value.isText) form.malformed ??= name.text;
    form.fields.push([name.text, value.text]);
  }
  return form;
}

/** `bytes` has one character for each byte. A lone `%` stands for itself, and NUL is not text. */
export function decodePercent(bytes: string): { text: string; isText: boolean } {
  if (/^[ -$&-~]*$/.test(bytes)) return { text: bytes, isText: true };
  const unescaped = bytes.replace(/%([0-9a-f]{2})/gi, (_match, hex) =>
    String.fromCharCode(Number.parseInt(hex, 16)),
  );
  const buffer = Buffer.from(unescaped, 'latin1');
  const isText = isUtf8(buffer) && !buffer.includes(0);
  return { text: buffer.toString('utf8').replaceAll('\0', '\ufffd'), isText };
}

/** Reads a body as it arrives, and writes its files into `folder`, so that none is held in memory. */
export async function parseMultipart(
  body: AsyncIterable<Buffer>,
  contentType: string,
  folder: string,
): Promise<ParsedForm & { files: Map<string, File> }> {
  const form: ParsedForm = { fields: [] };
  const uploads: { name: string; stream: Readable; file: Promise<File> }[] = [];
  const { Busboy } = busboy();
  const parser = new Busboy({
    headers: { 'content-type': contentType },
    isPartAFile: (_name, _type, fileName) => fileName !== undefined,
    limits: { fields: MAX_FIELDS + 1, fieldSize: Infinity, files: MAX_FILES },
  });
  parser.on('field', (name, value) => {
    if (value.includes('\0')) form.malformed ??= name;
    form.fields.push([name, value.replaceAll('\0', '\ufffd')]);
  });
  parser.on('filesLimit', () => parser.destroy(new TooManyFiles()));
  parser.on('file', (name, stream, fileName, _encoding, type) => {
    // A file input that was left empty is sent with no file name.
    if (!fileName) return void stream.on('error', () => {}).resume();
    const file = store(stream, join(folder, String(uploads.length)), fileName, type);
    file.catch((error) => parser.destroy(error));
    uploads.push({ name, stream, file });
  });

  try {
    await pipeline(body, parser);
  } catch (error) {
    for (const { stream } of uploads) stream.destroy();
    await Promise.allSettled(uploads.map(({ file }) => file));
    throw error;
  }
  const files = new Map<string, File>();
  for (const { name, file } of uploads) files.set(name, await file);
  return { ...form, files };
}

async function store(content: Readable, path: string, name: string, type: string) {
  await pipeline(content, createWriteStream(path));
  return new File([await openAsBlob(path)], name, { type });
}
