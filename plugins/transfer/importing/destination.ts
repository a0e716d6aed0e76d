import { failed, type Result, type Rubric, type User } from 'rubric-cms';
import {
  Entries,
  type Entry,
  type EntryChanges,
  type ImportedEntry,
} from 'rubric-cms/plugins/rubric';
import type { ImportRecord } from './import-format.ts';
import { knownFingerprints, rememberRecords } from './imported-records.ts';
import type { Held } from './merging.ts';

/** A record that is fit to be stored. */
export interface Candidate {
  record: ImportRecord;
  entry: ImportedEntry;
  fingerprint: string;
  /** What was altered to make it fit. */
  warnings: string[];
  /** Its link in canonical form, if it is to be merged into its owner's entry for that. */
  link?: string;
}

/** Where an import's records go. */
export class Destination {
  protected readonly site: Rubric;
  protected readonly entries: Entries;

  constructor(site: Rubric) {
    this.site = site;
    this.entries = site.instanceOf(Entries);
  }

  /** Those of the fingerprints whose records have been imported. */
  known(fingerprints: string[]): Promise<Set<string>> {
    return knownFingerprints(this.site.db, fingerprints);
  }

  findByLinks(owner: User, links: string[]): Promise<Map<string, Held>> {
    return this.entries.findByLinks(owner, links);
  }

  /** Gives a result for each. */
  async create(candidates: Candidate[]): Promise<Result<unknown>[]> {
    const results = await this.entries.createMany(candidates.map(({ entry }) => entry));
    const stored = [];
    for (const [index, { record, fingerprint }] of candidates.entries()) {
      const entry = results[index] as Result<Entry>;
      if (failed(entry)) continue;
      stored.push({ fingerprint, entry_id: entry.id });
      if (record.onCreated) await record.onCreated(entry);
    }
    await rememberRecords(this.site.db, stored);
    return results;
  }

  /** `held` is what `findByLinks` gave. */
  async merge(candidate: Candidate, held: Held, changes?: EntryChanges): Promise<Result<Held>> {
    const entry = changes ? await this.entries.update(held as Entry, changes) : (held as Entry);
    if (failed(entry)) return entry;
    const { fingerprint } = candidate;
    await rememberRecords(this.site.db, [{ fingerprint, entry_id: entry.id }]);
    return entry;
  }
}

/** For a dry run. It reads the site, and keeps in memory just enough of what it would have written. */
export class Rehearsal extends Destination {
  readonly #fingerprints = new Set<string>();
  /** As JSON, which takes a fraction of the memory that objects do. */
  readonly #heldByLink = new Map<string, string>();

  override async known(fingerprints: string[]): Promise<Set<string>> {
    const rehearsed = fingerprints.filter((each) => this.#fingerprints.has(each));
    return new Set([...(await super.known(fingerprints)), ...rehearsed]);
  }

  override async findByLinks(owner: User, links: string[]): Promise<Map<string, Held>> {
    const found = await super.findByLinks(owner, links);
    for (const link of links) {
      const json = this.#heldByLink.get(keyOf(owner, link));
      if (json) found.set(link, JSON.parse(json));
    }
    return found;
  }

  override async create(candidates: Candidate[]): Promise<Result<unknown>[]> {
    return candidates.map((candidate) => this.#hold(candidate, candidate.entry));
  }

  override async merge(candidate: Candidate, held: Held, changes?: EntryChanges): Promise<Held> {
    return this.#hold(candidate, { ...held, ...changes });
  }

  #hold({ entry, link, fingerprint }: Candidate, fields: Partial<Held>): Held {
    const { title = '', tags = [], description = null, body = null, status = 'published' } = fields;
    const held = { title, tags, description, body, status };
    this.#fingerprints.add(fingerprint);
    if (link) this.#heldByLink.set(keyOf(entry.owner, link), JSON.stringify(held));
    return held;
  }
}

function keyOf(owner: User, link: string): string {
  return JSON.stringify([owner.id, link]);
}
