import { failure, type Result } from 'rubric-cms';
import { type DateOrder, orderShownBy } from './dates.ts';

/** Learns from all of a file's dates whether they put the day or the month first. */
export class DateSurvey {
  /** The first date of each kind. */
  readonly #examples = new Map<DateOrder | 'either', { text: string; place: string }>();

  add(text: string | undefined, place: string): void {
    const order = text && orderShownBy(text);
    if (order && !this.#examples.has(order)) this.#examples.set(order, { text, place });
  }

  /** Undefined if no date needs one. */
  conclude(): Result<DateOrder | undefined> {
    const doubtful = this.#examples.get('either');
    if (!doubtful) return undefined;
    const [dayFirst, monthFirst] = [this.#examples.has('dmy'), this.#examples.has('mdy')];
    if (dayFirst !== monthFirst) return dayFirst ? 'dmy' : 'mdy';
    return failure(
      'The date “[_1]” ([_2]) may start with its day or its month. Choose the order of dates (--date-order dmy or mdy).',
      doubtful.text,
      doubtful.place,
    ).forField('date_order');
  }
}
