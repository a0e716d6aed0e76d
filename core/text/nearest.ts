import { closest, distance } from 'fastest-levenshtein';

/** The known name that `name` is most likely a misspelling of. */
export function nearestName(
  name: string,
  known: Iterable<string>,
  maxDistance = Math.max(3, name.length / 2),
): string | undefined {
  const names = [...known];
  if (names.length === 0) return undefined;
  const nearest = closest(name, names);
  return distance(name, nearest) <= maxDistance ? nearest : undefined;
}

/** A sentence to end a message for programmers with, or nothing. */
export function suggestion(name: string, known: Iterable<string>): string {
  const nearest = nearestName(name, known);
  return nearest === undefined ? '' : ` Did you mean "${nearest}"?`;
}
