import { FormatThread, inBatches, type Rubric } from 'rubric-cms';
import { bodyHtml, type Entry, markupOf } from 'rubric-cms/plugins/rubric';

interface Prepared {
  text: string;
  filter: string;
  html?: string | null;
  isDone?: Promise<void>;
}

/** Fewer are formatted sooner than a thread starts. */
const FEWEST_FOR_A_THREAD = 300;
const BATCH_SIZE = 100;

/** The HTML of entries' bodies. A full build has it made ahead, beside its other work. */
export class Bodies {
  readonly #site: Rubric;
  readonly #prepared = new Map<number, Prepared>();

  constructor(site: Rubric) {
    this.#site = site;
  }

  prepare(entries: Entry[]): void {
    if (this.#prepared.size + entries.length < FEWEST_FOR_A_THREAD) return;
    for (const batch of inBatches(entries, BATCH_SIZE)) {
      const texts = batch.map((entry) => {
        const prepared: Prepared = { text: entry.body ?? '', filter: markupOf(entry) };
        this.#prepared.set(entry.id, prepared);
        return prepared;
      });
      const isDone = this.#site
        .instanceOf(FormatThread)
        .format(texts)
        .then((formatted) => {
          for (const [index, prepared] of texts.entries()) prepared.html = formatted[index];
        });
      for (const prepared of texts) prepared.isDone = isDone;
    }
  }

  /** Waits for those of the entries that are being prepared. */
  async ready(ids: number[]): Promise<void> {
    await Promise.all(new Set(ids.map((id) => this.#prepared.get(id)?.isDone)));
  }

  htmlOf(entry: Entry): string {
    const { text, filter, html } = this.#prepared.get(entry.id) ?? {};
    const isCurrent = html && text === entry.body && filter === markupOf(entry);
    return isCurrent ? html : bodyHtml(this.#site, entry);
  }
}
