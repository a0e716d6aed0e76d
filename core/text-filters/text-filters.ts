import { messageOf } from '../errors/failure.ts';
import { phrase } from '../l10n/phrases.ts';
import type { ActivityLog } from '../log/activity-log.ts';
import { KERNEL, Registry, type Undo } from '../registries/registry.ts';
import { convertLineBreaks } from './line-breaks.ts';
import { sanitizeHtml } from './sanitize.ts';

export const PLAIN_TEXT = 'text';

export interface TextFilter {
  /** A phrase. */
  label: string;
  /** Where the markup is explained: a web address, or a path within the site. */
  docs?: string;
  /** Turns text into HTML. `context` is whatever the caller knows, such as `{ entry }`. */
  onFormat(text: string, context: Record<string, unknown>): string;
  /**
   * For a filter that needs no context: the URL of a module that exports the same `onFormat`.
   * Large builds then run it in another thread.
   */
  module?: string;
}

/** The ways to turn a user's text into HTML. Whatever a filter gives is sanitized. */
export class TextFilters {
  readonly registry = new Registry<TextFilter>('text filter');
  readonly #log: ActivityLog;

  constructor(log: ActivityLog) {
    this.#log = log;
    this.add(PLAIN_TEXT, { label: phrase('Plain text'), onFormat: convertLineBreaks });
  }

  /** Entries store the key, so it must never change. */
  add(key: string, filter: TextFilter, owner = KERNEL): Undo {
    if (!/^[a-z0-9_]+$/.test(key)) {
      throw new TypeError(`The text filter key "${key}" may hold only a-z, 0-9 and _.`);
    }
    return this.registry.add(key, filter, owner);
  }

  /** Runs the filters in order, skipping any that is unknown or fails. With none, text is plain. */
  apply(text: string, keys: readonly string[], context: Record<string, unknown> = {}): string {
    let html: string | undefined;
    for (const key of keys) html = this.#format(key, html ?? text, context) ?? html;
    return html === undefined ? convertLineBreaks(text) : sanitizeHtml(html);
  }

  #format(key: string, text: string, context: Record<string, unknown>): string | undefined {
    try {
      return this.registry.get(key)?.onFormat(text, context);
    } catch (error) {
      void this.#log.addProblem({
        message: phrase('The plugin “[_1]” failed in [_2]: [_3]'),
        params: [this.registry.ownerOf(key) ?? KERNEL, key, messageOf(error)],
        category: 'text_filter',
        error,
      });
      return undefined;
    }
  }
}
