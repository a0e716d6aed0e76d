// Figures mean nothing unless the answers are right. The right ones are worked out here, from the
// invented entries alone.

import assert from 'node:assert/strict';
import { tagName, word } from './collection.ts';

export const PAGE_SIZE = 25;

const hasTag = (entry, name) => entry.tags.some((tag) => tag.name === name);
export const isPrivate = (entry) => hasTag(entry, '@private');
export const hasRanks = (entry, ...ranks) => ranks.every((rank) => hasTag(entry, tagName(rank)));
const textOf = ({ title, description }) => `${title} ${description}`;

/** As both products search: for any part of a word, in every field. */
export function mentions(entry, text) {
  return [entry.uri, textOf(entry), ...entry.tags.map(({ name }) => name)].join(' ').includes(text);
}

/** What one user should see. It is told of each entry in turn, oldest first, and keeps none. */
export class ExpectedAnswers {
  publicIds = [];
  #viewer;
  #published = new Set();
  #listings = Object.entries({
    '/?format=json': (entry) => !this.#published.has(entry.uri),
    [`/tag/${tagName(0)}?format=json`]: (entry) => hasRanks(entry, 0),
    [`/tag/${tagName(0)}+${tagName(5)}?format=json`]: (entry) => hasRanks(entry, 0, 5),
    '/~ben?format=json': (entry) => entry.owner.name === 'ben',
    [`/entries?like=${word(30)}&format=json`]: (entry) => textOf(entry).includes(word(30)),
    [`/entries?q=${word(40)}&order_by=created&format=json`]: (entry) => mentions(entry, word(40)),
  }).map(([path, matches]) => ({ path, matches, count: 0, newest: undefined }));

  constructor(viewer) {
    this.#viewer = viewer;
  }

  get lastPage() {
    return Math.ceil(this.#listings[0].count / PAGE_SIZE);
  }

  add(id, entry) {
    if (isPrivate(entry) && entry.owner.name !== this.#viewer) return;
    for (const listing of this.#listings.filter(({ matches }) => matches(entry))) {
      listing.count++;
      listing.newest = entry.title;
    }
    if (isPrivate(entry)) return;
    this.#published.add(entry.uri);
    this.publicIds.push(id);
  }

  async check(client) {
    for (const { path, count, newest } of this.#listings) {
      const answer = (await client.get(path)).json();
      assert.deepEqual([path, answer.count, answer.entries[0]?.title], [path, count, newest]);
      const { text } = await client.get(path.replace(/.format=json/, ''));
      const unmarked = text.replace(/<\/?mark>/g, '');
      assert(
        count === 0 || unmarked.includes(newest),
        `The page of ${path} lacks its newest entry.`,
      );
    }
  }
}
