import { messageOf } from '../errors/failure.ts';
import { withTimeLimit } from '../errors/time-limit.ts';
import { phrase } from '../l10n/phrases.ts';
import { ExtensionPoint, type Registered } from '../registries/registry.ts';
import { Service } from '../site/service.ts';

/** Something that a visitor sent. What was left out is an empty string. */
export interface Feedback {
  /** Such as `comment`. */
  type: string;
  author: string;
  email: string;
  url: string;
  ip: string;
  text: string;
  /** Whatever else the caller knows, such as the fields of its form. */
  context: Record<string, unknown>;
}

/** What a filter gives when it has no opinion. A score of zero is an opinion. */
export const ABSTAIN = undefined;

export interface JunkVote {
  /** From −10, surely junk, to 10, surely not. It may be left out by a vote that only holds. */
  score?: number;
  /** Why, translated, for the moderator. */
  reason?: string;
  /** Holds the feedback for moderation, whatever the other filters say. */
  moderate?: boolean;
}

export interface JunkFilter {
  name: string;
  judge(feedback: Feedback): JunkVote | typeof ABSTAIN | Promise<JunkVote | typeof ABSTAIN>;
}

export interface JunkVerdict {
  /** The mean of the scores, to two decimals, or null if there were none. */
  score: number | null;
  isJunk: boolean;
  moderate: boolean;
  /** A line for each vote. */
  log: string[];
}

export const junkFilters = new ExtensionPoint<JunkFilter>('junk filter');

const STRONGEST_SCORE = 10;

/** Asks every junk filter, and weighs their votes as Movable Type does. */
export class JunkJudge extends Service {
  /** Feedback is junk if its score is below the threshold. */
  async judge(feedback: Feedback, threshold = 0): Promise<JunkVerdict> {
    const scores: number[] = [];
    const log: string[] = [];
    let moderate = false;
    for (const filter of this.site.registry(junkFilters).entries()) {
      const vote = await this.#voteOf(filter, feedback);
      if (!vote) continue;
      const score = clamp(vote.score);
      if (score !== undefined) scores.push(score);
      moderate ||= vote.moderate === true;
      log.push(`${filter.key}${score === undefined ? '' : ` (${score})`}: ${vote.reason ?? ''}`);
    }
    const sum = scores.reduce((total, score) => total + score, 0);
    const score = scores.length === 0 ? null : Number((sum / scores.length).toFixed(2));
    return { score, isJunk: score !== null && score < threshold, moderate, log };
  }

  async #voteOf({ key, owner, item }: Registered<JunkFilter>, feedback: Feedback) {
    try {
      const vote = Promise.resolve(item.judge(feedback));
      return await withTimeLimit(vote, this.site.config.callback_timeout);
    } catch (error) {
      await this.site.activity.addProblem({
        category: 'junk_filter',
        message: phrase('The plugin “[_1]” failed in [_2]: [_3]'),
        params: [owner, key, messageOf(error)],
        error,
      });
      return ABSTAIN;
    }
  }
}

function clamp(score: number | undefined): number | undefined {
  if (score === undefined || Number.isNaN(score)) return undefined;
  return Math.max(-STRONGEST_SCORE, Math.min(STRONGEST_SCORE, score));
}
