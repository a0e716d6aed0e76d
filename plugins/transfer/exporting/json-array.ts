/** A JSON array in pieces, with one item to a line. */
export async function* jsonArray<T>(
  batches: AsyncIterable<T[]>,
  toJson: (item: T) => unknown,
): AsyncGenerator<string> {
  let separator = '\n';
  yield '[';
  for await (const items of batches) {
    if (items.length === 0) continue;
    yield separator + items.map((item) => JSON.stringify(toJson(item))).join(',\n');
    separator = ',\n';
  }
  yield '\n]';
}
