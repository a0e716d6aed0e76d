import type { PhraseParam } from '../l10n/phrases.ts';
import { translate } from '../l10n/translate.ts';

/** An expected failure. It is returned, not thrown, and its message is already translated. */
export class Failure {
  readonly message: string;
  #status = 400;
  #field?: string;

  constructor(message: string) {
    this.message = message;
  }

  /** The HTTP status that a page answers with. */
  get status(): number {
    return this.#status;
  }

  /** The form field at fault, if any. */
  get field(): string | undefined {
    return this.#field;
  }

  withStatus(status: number): this {
    this.#status = status;
    return this;
  }

  forField(field: string): this {
    this.#field = field;
    return this;
  }
}

/** The compiler allows no use of the value until `failed` has ruled the failure out. */
export type Result<T> = T | Failure;

export function failed(result: unknown): result is Failure {
  return result instanceof Failure;
}

export function failure(phrase: string, ...params: PhraseParam[]): Failure {
  return new Failure(translate(phrase, ...params));
}

/** The same answer for what does not exist and for what the viewer may not see. */
export function notFound(): Failure {
  return failure('There is no such page.').withStatus(404);
}

/** Carries a failure out of code that cannot return one, such as a constructor or a stream. */
export class FailureError extends Error {
  readonly failure: Failure;

  constructor(cause: Failure) {
    super(cause.message);
    this.failure = cause;
  }
}

/** The value, for callers that can do nothing about a failure. Pages and commands still show it. */
export function orThrow<T>(result: Result<T>): T {
  if (failed(result)) throw new FailureError(result);
  return result;
}

/** The failure that an exception carries. The ORM rethrows errors as its own, with their fields. */
export function failureIn(error: unknown): Failure | undefined {
  const carried = (error as Partial<FailureError> | undefined)?.failure;
  return failed(carried) ? carried : undefined;
}

export function messageOf(error: unknown): string {
  const hasMessage = typeof error === 'object' && error !== null && 'message' in error;
  return String(hasMessage ? error.message : error);
}
