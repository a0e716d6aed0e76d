import { ScopedValue } from '../context/scope.ts';
import type { PhraseParam } from '../l10n/phrases.ts';
import { type Failure, failure } from './failure.ts';

// Services are shared by all requests, so the last error cannot live on the object itself.
const lastErrors = new ScopedValue(() => new WeakMap<object, string>());

function remember(holder: object, result: Failure): Failure {
  lastErrors.get().set(holder, result.message);
  return result;
}

/** Gives a class and its objects `return this.error(…)` and `errstr`. */
export class ErrorHandler {
  static error(phrase: string, ...params: PhraseParam[]): Failure {
    // biome-ignore lint/complexity/noThisInStatic: each subclass has its own last error
    return remember(this, failure(phrase, ...params));
  }

  static get errstr(): string | undefined {
    // biome-ignore lint/complexity/noThisInStatic: each subclass has its own last error
    return lastErrors.get().get(this);
  }

  /** Translates the phrase, keeps it as `errstr`, and gives the failure to return. */
  error(phrase: string, ...params: PhraseParam[]): Failure {
    return remember(this, failure(phrase, ...params));
  }

  /** Passes on another's failure as this object's own. */
  fail(cause: Failure): Failure {
    return remember(this, cause);
  }

  /** This object's last error in the request in hand. */
  get errstr(): string | undefined {
    return lastErrors.get().get(this);
  }
}
