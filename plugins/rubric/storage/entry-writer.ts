import {
  type Database,
  foldAccents,
  foldCase,
  inBatches,
  insertAll,
  ROWS_PER_INSERT,
  sql,
} from 'rubric-cms';
import { looseHash } from '../links/loose-hash.ts';
import { isSystemTag, tagKey } from '../tags/tags.ts';
import { CountChanges } from './counts.ts';
import type { Entry, EntryDraft } from './entry.ts';
import { readEntries } from './entry-reader.ts';
import type { Placement, Tables } from './tables.ts';
import { audienceOf, EVERYONE, isListed } from './visibility.ts';

/** Writes entries together with all that is derived from them. Use it inside a transaction. */
export class EntryWriter {
  readonly #db: Database;

  constructor(db: Database) {
    this.#db = db;
  }

  /** A draft that has an id keeps it. Takes one batch at most. */
  async insert(drafts: EntryDraft[]): Promise<Entry[]> {
    const keptIds = await this.#insertRows(drafts.filter((draft) => draft.id !== undefined));
    if (keptIds.length > 0) await this.#db.dialect.advanceSerialKey(this.#db.query(), 'entries');
    const newIds = await this.#insertRows(drafts.filter((draft) => draft.id === undefined));
    const entries = drafts.map((draft) => ({
      ...draft,
      id: draft.id ?? (newIds.shift() as number),
    }));

    const counts = new CountChanges();
    await this.#index(entries, counts);
    await this.#markRepeats(entries, counts);
    await counts.store(this.#db);
    return entries;
  }

  /** False if the entry has been removed since it was loaded. */
  async update(entry: Entry): Promise<boolean> {
    const counts = new CountChanges();
    const stored = await this.#unindex([entry.id], counts);
    if (stored.length === 0) return false;
    await this.#query.updateTable('entries').set(toRow(entry)).where('id', '=', entry.id).execute();
    await this.#index([entry], counts);
    await this.#markRepeats([...stored, entry], counts);
    await counts.store(this.#db);
    return true;
  }

  async remove(ids: number[]): Promise<void> {
    for (const batch of inBatches(ids)) {
      const counts = new CountChanges();
      const stored = await this.#unindex(batch, counts);
      await this.#query.deleteFrom('entries').where('id', 'in', batch).execute();
      await this.#markRepeats(stored, counts);
      await counts.store(this.#db);
    }
  }

  get #query() {
    return this.#db.query<Tables>();
  }

  async #insertRows(drafts: EntryDraft[]): Promise<number[]> {
    const rows: { id: number }[] = [];
    for (const batch of inBatches(drafts, ROWS_PER_INSERT)) {
      const values = batch.map((draft) => ({ ...toRow(draft), id: draft.id }));
      rows.push(
        ...(await this.#query.insertInto('entries').values(values).returning('id').execute()),
      );
    }
    // Ids are given in the order of the rows, but need not be returned in it.
    return rows.map((row) => row.id).sort((a, b) => a - b);
  }

  async #index(entries: Entry[], counts: CountChanges): Promise<void> {
    if (entries.length === 0) return;
    await insertAll(this.#db, 'entry_tags', entries.flatMap(toTagRows));
    // In one statement, because SQLite writes out its text index at the end of each.
    await this.#query.insertInto('entry_texts').values(entries.map(toTextRow)).execute();
    for (const entry of entries) count(entry, +1, counts);
  }

  /** Goes by what is stored now, since a caller's copy may be out of date. */
  async #unindex(ids: number[], counts: CountChanges): Promise<Entry[]> {
    const stored = await readEntries(this.#db, ids);
    for (const entry of stored) count(entry, -1, counts);
    const repeats = await this.#db.rows<Placement>(sql`
      select user_id, audience, listed from entries where id in (${sql.join(ids)}) and repeated`);
    for (const repeat of repeats) counts.add(-1, repeat, 'repeated');

    await this.#query.deleteFrom('entry_tags').where('entry_id', 'in', ids).execute();
    await this.#query.deleteFrom('entry_texts').where('entry_id', 'in', ids).execute();
    return stored;
  }

  /** A change to one entry can make any later entry of its link the first, or a repeat. */
  async #markRepeats(changed: Entry[], counts: CountChanges): Promise<void> {
    const hashes = [...new Set(changed.flatMap((entry) => entry.uriHash ?? []))];
    if (hashes.length === 0) return;
    const flipped = await this.#db.rows<Placement & { repeated: boolean }>(sql`
      update entries set repeated = not repeated
      where uri_hash in (${sql.join(hashes)}) and repeated <> exists (
        select 1 from entries as earlier
        where earlier.uri_hash = entries.uri_hash and earlier.audience = ${EVERYONE}
          and earlier.listed = ${true} and earlier.id < entries.id)
      returning user_id, audience, listed, repeated`);
    for (const row of flipped) counts.add(row.repeated ? +1 : -1, row, 'repeated');
  }
}

function placementOf(entry: EntryDraft): Placement {
  return { user_id: entry.userId, audience: audienceOf(entry), listed: isListed(entry) };
}

function count(entry: Entry, change: number, counts: CountChanges): void {
  const placement = placementOf(entry);
  counts.add(change, placement, 'all');
  for (const tag of entry.tags) counts.add(change, placement, 'tag', tagKey(tag.name));
}

function toRow(entry: EntryDraft) {
  const { uri, uriHash, title, description, body, status, created, modified } = entry;
  const content = { uri, uri_hash: uriHash, title, description, body, status, created, modified };
  const derived = { loose_hash: uri && looseHash(uri), repeated: false };
  return { ...content, ...derived, ...placementOf(entry) };
}

function toTagRows(entry: Entry): Tables['entry_tags'][] {
  const placement = placementOf(entry);
  return entry.tags.map(({ name, value }, position) => ({
    entry_id: entry.id,
    position,
    key: tagKey(name),
    name,
    value,
    value_key: value === null ? null : tagKey(value),
    created: entry.created,
    ...placement,
  }));
}

function toTextRow({ id, uri, title, description, body, tags }: Entry): Tables['entry_texts'] {
  const ownTags = tags
    .filter((tag) => !isSystemTag(tag.name))
    .flatMap((tag) => [tag.name, tag.value]);
  const everything = [title, description, body, uri && readable(uri), ...ownTags];
  return {
    entry_id: id,
    title: foldCase(title),
    description: foldCase(description ?? ''),
    body: foldCase(body ?? ''),
    words: foldAccents(everything.filter(Boolean).join('\n')),
  };
}

/** A link is found both as it is stored and as a browser shows it. */
function readable(uri: string): string {
  if (!uri.includes('%')) return uri;
  try {
    return `${uri}\n${decodeURI(uri).replaceAll('\0', '')}`;
  } catch {
    return uri;
  }
}
