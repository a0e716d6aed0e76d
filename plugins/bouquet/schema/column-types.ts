import type { Column } from './tables.ts';

/** What searching and showing need to know of a type. */
export type TypeFamily = 'integer' | 'decimal' | 'binary' | 'other';

const FAMILIES: [TypeFamily, RegExp][] = [
  ['integer', /^(unsigned )?(tiny|small|medium|big)? ?int(eger|\d)?( ?\(\d+\))?( unsigned)?$/i],
  ['decimal', /^(numeric|decimal|real|float|double( precision)?)( ?\([-\d, ]+\))?$/i],
  ['binary', /blob$|^bytea$/i],
];

export function familyOf({ type }: Column): TypeFamily {
  return FAMILIES.find(([, pattern]) => pattern.test(type))?.[0] ?? 'other';
}

export function holdsNumbers(column: Column): boolean {
  return ['integer', 'decimal'].includes(familyOf(column));
}

/** Short enough for the smallest floating-point type. */
export function isPlainNumber(text: string): boolean {
  return /^-?\d{1,30}(\.\d{1,30})?$/.test(text);
}

export function asInt64(text: string): bigint | undefined {
  if (!/^-?\d{1,19}$/.test(text)) return undefined;
  const value = BigInt(text);
  return BigInt.asIntN(64, value) === value ? value : undefined;
}

/** Binary values are shown and searched as `0x` and hexadecimal digits. */
export function asBytes(text: string): Buffer | undefined {
  return /^0x([0-9a-f]{2})*$/i.test(text) ? Buffer.from(text.slice(2), 'hex') : undefined;
}
