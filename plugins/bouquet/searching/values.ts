// What is typed into a field: a pattern, an "exact value" in quotes, or NULL.

import { sql } from 'rubric-cms';
import type { Field, Grammar, Sql } from '../databases/connection.ts';
import { holdsNumbers, isPlainNumber } from '../schema/column-types.ts';

export function conditionFor(grammar: Grammar, field: Field, typed: string): Sql {
  if (typed === 'NULL') return sql`${field.ref} is null`;
  const quoted = /^"(.*)"$/s.exec(typed)?.[1];
  if (quoted !== undefined) return grammar.equals(field, quoted);
  if (holdsNumbers(field) && isPlainNumber(typed)) return grammar.equals(field, typed);
  return grammar.matches(field, toPattern(typed));
}

/** What to type to find this value and no other. */
export function exactly(field: Pick<Field, 'name' | 'type'>, value: string): string {
  return holdsNumbers(field) && isPlainNumber(value) ? value : `"${value}"`;
}

/** A backslash that has nothing to escape stands for itself, as in `C:\wine`. */
function toPattern(typed: string): string {
  return typed.replace(/\\[%_"\\]?/g, (found) => (found === '\\' ? '\\\\' : found));
}
