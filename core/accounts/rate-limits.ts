import { RateLimiterMemory } from 'rate-limiter-flexible';
import { MINUTE } from '../context/clock.ts';
import { type Failure, failure } from '../errors/failure.ts';
import { hashToken } from '../storage/secrets.ts';

export interface RateLimit {
  name: string;
  attempts: number;
  seconds: number;
}

/** Counts attempts, by limit and by whatever key the caller chooses, such as an IP address. */
export class RateLimits {
  readonly #limiters = new Map<string, RateLimiterMemory>();

  /** Counts an attempt. Gives a failure with status 429 if it is one too many. */
  async attempt(limit: RateLimit, key: string): Promise<Failure | undefined> {
    const used = await this.#limiter(limit).penalty(hashToken(key));
    if (used.consumedPoints <= limit.attempts) return undefined;
    const minutes = Math.max(1, Math.ceil(used.msBeforeNext / 1000 / MINUTE));
    return failure(
      'Too many attempts. Try again in [quant,_1,minute,minutes].',
      minutes,
    ).withStatus(429);
  }

  /** Takes an attempt back. Counting first and refunding later holds against parallel guesses. */
  async refund(limit: RateLimit, key: string): Promise<void> {
    await this.#limiter(limit).reward(hashToken(key));
  }

  #limiter({ name, attempts, seconds }: RateLimit): RateLimiterMemory {
    const limiter =
      this.#limiters.get(name) ?? new RateLimiterMemory({ points: attempts, duration: seconds });
    this.#limiters.set(name, limiter);
    return limiter;
  }
}
