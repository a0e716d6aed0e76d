import { isUtf8 } from 'node:buffer';

export const MAX_FIELDS = 2000;

export interface ParsedForm {
  fields: [name: string, value: string][];
  /** The first field that was not text. Its value is kept, with U+FFFD for the bad bytes. */
  malformed?: string;
}

/** Unlike URLSearchParams, this tells invalid UTF-8 from a replacement character that was typed. */
export function parseUrlEncoded(bytes: string): ParsedForm {
  const form: ParsedForm = { fields: [] };
  for (const pair of bytes.split('&', MAX_FIELDS + 1).filter(Boolean)) {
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

export async function parseMultipart(
  body: Buffer,
  contentType: string,
): Promise<ParsedForm & { files: Map<string, File> }> {
  const headers = { 'content-type': contentType };
  const data = await new Response(body, { headers }).formData();
  const form: ParsedForm = { fields: [] };
  const files = new Map<string, File>();
  for (const [name, value] of data) {
    if (typeof value !== 'string') {
      if (value.name !== '') files.set(name, value);
      continue;
    }
    if (value.includes('\0')) form.malformed ??= name;
    form.fields.push([name, value.replaceAll('\0', '\ufffd')]);
  }
  return { ...form, files };
}
