/** Keeps a statement well below any database's limit on bound values. */
const BATCH_SIZE = 500;

/** For inserts of any number of rows. Each size is a statement to compile and keep, so they are few. */
export const ROWS_PER_INSERT = 50;

export function inBatches<T>(items: readonly T[], size = BATCH_SIZE): T[][] {
  const starts = Array.from({ length: Math.ceil(items.length / size) }, (_, index) => index * size);
  return starts.map((start) => items.slice(start, start + size));
}
