import { type Failure, FailureError, failure } from 'rubric-cms';
import { IMPORT_LIMITS } from './limits.ts';

/** A first reading that keeps nothing, so that a file is refused before any of it is stored. */
export async function readThrough<Item>(
  records: AsyncIterable<Item>,
  visit: (record: Item) => void = () => {},
): Promise<Failure | undefined> {
  let count = 0;
  try {
    for await (const record of records) {
      count += 1;
      if (count > IMPORT_LIMITS.records) {
        return failure('The file has more than [numf,_1] records.', count - 1).withStatus(413);
      }
      visit(record);
    }
    return undefined;
  } catch (error) {
    if (error instanceof FailureError) return error.failure;
    throw error;
  }
}
