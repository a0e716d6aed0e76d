import {
  inBatches,
  notFound,
  type RawBuilder,
  type Result,
  Service,
  sql,
  type User,
} from 'rubric-cms';
import { canonicalUri, uriHash } from '../links/canonical.ts';
import { looseHash } from '../links/loose-hash.ts';
import type { Entry } from '../storage/entry.ts';
import { readEntries } from '../storage/entry-reader.ts';
import { mayView, type Viewer, visibleTo } from '../storage/visibility.ts';
import { rubricSettings } from './settings.ts';

type Owner = Pick<User, 'id'>;

/** Loads entries by id, link or owner. Lists and searches are `EntrySearch`'s. */
export class EntryFinder extends Service {
  get settings() {
    return this.site.settings.of(rubricSettings);
  }

  /** An entry that the viewer may not see is not found, just like one that does not exist. */
  async get(id: number | undefined, viewer: Viewer): Promise<Result<Entry>> {
    const [entry] = await this.getMany(id === undefined ? [] : [id], viewer);
    return entry ?? this.fail(notFound());
  }

  /** Those that the viewer may see, in the order given. */
  async getMany(ids: readonly number[], viewer: Viewer): Promise<Entry[]> {
    const entries: Entry[] = [];
    for (const batch of inBatches(ids)) entries.push(...(await readEntries(this.site.db, batch)));
    return entries.filter((entry) => mayView(viewer, entry));
  }

  /** An entry to edit or delete. */
  async getOwn(id: number | undefined, user: Owner): Promise<Result<Entry>> {
    const [entry] = await this.getMany(id === undefined ? [] : [id], user);
    if (!entry) return this.fail(notFound());
    return entry.userId === user.id
      ? entry
      : this.error('This entry is not yours.').withStatus(403);
  }

  /** The user's own earliest entry for a link, in any spelling of it. */
  async findByLink(user: Owner, uri: string): Promise<Entry | undefined> {
    const canonical = canonicalUri(uri);
    return (await this.findByLinks(user, [canonical])).get(canonical);
  }

  /** Like `findByLink`, for a batch of links that are already canonical. */
  async findByLinks(user: Owner, uris: string[]): Promise<Map<string, Entry>> {
    if (uris.length === 0) return new Map();
    // The owner is compared here and not in SQL, where it would draw the planner to a worse index.
    const rows = await this.site.db.rows<{ id: number; user_id: number }>(sql`
      select id, user_id from entries where uri_hash in (${sql.join(uris.map(uriHash))}) order by id desc`);
    const ids = rows.filter((row) => row.user_id === user.id).map((row) => row.id);
    return new Map((await this.getMany(ids, user)).map((entry) => [entry.uri as string, entry]));
  }

  /** The user's earliest entry whose link differs from this one only in ways that rarely matter. */
  async findNearDuplicate(user: Owner, uri: string): Promise<Entry | undefined> {
    const canonical = canonicalUri(uri);
    return (await this.findBySimilarLink(user, uri)).find((entry) => entry.uri !== canonical);
  }

  /** The user's entries for a link and for its near duplicates, the earliest first. */
  async findBySimilarLink(user: Owner, uri: string): Promise<Entry[]> {
    const rows = await this.site.db.rows<{ id: number }>(sql`
      select id from entries where loose_hash = ${looseHash(uri)} and user_id = ${user.id} order by id`);
    return this.getMany(
      rows.map((row) => row.id),
      user,
    );
  }

  /** All that a user owns, unlisted entries and drafts too, in batches, in order of id. */
  ownedBy(user: Owner): AsyncGenerator<Entry[]> {
    return this.matching(sql`user_id = ${user.id}`, user);
  }

  /** Every entry that meets a condition on `entries` and that the viewer may see, likewise. */
  async *matching(condition: RawBuilder<unknown>, viewer: Viewer): AsyncGenerator<Entry[]> {
    const rows = await this.site.db.rows<{ id: number }>(sql`
      select id from entries where (${condition}) and ${visibleTo(viewer)} order by id`);
    for (const batch of inBatches(rows.map((row) => row.id)))
      yield await this.getMany(batch, viewer);
  }

  /** The highest id in use, or 0. */
  async lastId(): Promise<number> {
    const [row] = await this.site.db.rows<{ id: number | null }>(
      sql`select max(id) as id from entries`,
    );
    return row?.id ?? 0;
  }
}
