import { failed, notFound, type Result, Service, type User } from 'rubric-cms';
import { canonicalUri, Entries, type Entry } from 'rubric-cms/plugins/rubric';
import { titleFrom, toChanges } from './bookmark-json.ts';
import { describePage } from './page-details.ts';
import type { BookmarkChanges, NewBookmark } from './schemas.ts';

const URL_PARTS = /^([^?#]*)(?:\?([^#]*))?(.*)$/s;

/** Finds and saves a user's links by linkding's rules. */
export class OwnBookmarks extends Service {
  readonly #entries = this.site.instanceOf(Entries);

  /** Another user's entry is not found, whether or not it is public. Nor is a note. */
  async get(id: number | undefined, user: User): Promise<Result<Entry>> {
    const entry = await this.#entries.getOwn(id, user);
    return failed(entry) || entry.uri === null ? this.fail(notFound()) : entry;
  }

  /** To linkding, a slash at the end of the path and the order of the query make no other link. */
  async findByUrl(user: User, url: string): Promise<Entry | undefined> {
    const exact = await this.#entries.findByLink(user, url);
    if (exact) return exact;
    const similar = await this.#entries.findBySimilarLink(user, url);
    return similar.find((entry) => linkdingForm(entry.uri ?? '') === linkdingForm(url));
  }

  /** A link that is saved already keeps its entry, its spelling and its date. */
  async save(user: User, sent: NewBookmark, { scrape = false } = {}) {
    const filled = scrape ? await this.#withPageDetails(user, sent) : sent;
    // Looked up after the fetch, during which another request may have saved the link.
    const existing = await this.findByUrl(user, sent.url);
    if (existing)
      return this.update(existing, { ...filled, url: undefined, date_added: undefined });
    const changes = toChanges(filled);
    if (failed(changes)) return changes;
    return this.#entries.create(user, { title: titleFrom(sent.url), ...changes });
  }

  async update(entry: Entry, sent: BookmarkChanges): Promise<Result<Entry>> {
    const changes = toChanges(sent, entry);
    return failed(changes) ? changes : this.#entries.update(entry, changes);
  }

  remove(entry: Entry): Promise<Result<unknown>> {
    return this.#entries.trash([entry]);
  }

  /** Fills in only what would otherwise be blank. */
  async #withPageDetails(user: User, sent: NewBookmark): Promise<NewBookmark> {
    const existing = await this.findByUrl(user, sent.url);
    const title = sent.title ?? existing?.title;
    const description = sent.description ?? existing?.description;
    if (title && description) return sent;
    const page = await describePage(this.site, sent.url);
    return {
      ...sent,
      title: title || page.title || title,
      description: description || page.description || description,
    };
  }
}

function linkdingForm(url: string): string {
  const [, path = '', query = '', fragment = ''] = URL_PARTS.exec(canonicalUri(url)) ?? [];
  return `${path.replace(/\/{1,10}$/, '')}?${query.split('&').sort().join('&')}${fragment}`;
}
