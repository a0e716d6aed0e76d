import { FailureError, failure } from 'rubric-cms';

export const IMPORT_LIMITS = {
  bytes: 256 * 1024 ** 2,
  records: 2_000_000,
  /** In characters. Browsers put a whole icon into a bookmark. */
  recordLength: 16_000_000,
  /** Folders within folders. */
  depth: 100,
} as const;

// A reader is a stream, so it throws its refusals.

export function recordTooLong(line: number): FailureError {
  return new FailureError(
    failure(
      'The record at line [_1] is longer than [numf,_2] characters.',
      line,
      IMPORT_LIMITS.recordLength,
    ).withStatus(413),
  );
}

export function nestedTooDeeply(line: number): FailureError {
  return new FailureError(
    failure('At line [_1], the file is nested more than [_2] deep.', line, IMPORT_LIMITS.depth),
  );
}

export function damagedAt(line: number, cause: string): FailureError {
  return new FailureError(failure('The file is damaged at line [_1]: [_2]', line, cause));
}
