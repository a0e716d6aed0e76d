import { failed, type Rubric, translate, type User } from 'rubric-cms';
import {
  canonicalUri,
  Entries,
  type Entry,
  type EntryChanges,
  hasTag,
  type ImportedEntry,
  isSystemTag,
  mergeTags,
  SYSTEM_TAGS,
} from 'rubric-cms/plugins/rubric';
import { fitRecord } from './fitting.ts';
import type { ImportOptions, ImportRecord } from './import-format.ts';
import { fingerprintOf, knownFingerprints, rememberRecords } from './imported-records.ts';

export interface ImportReport {
  format: string;
  /** The sum of the four counts that follow. */
  read: number;
  created: number;
  updated: number;
  unchanged: number;
  skipped: number;
  warnings: string[];
}

interface Candidate {
  record: ImportRecord;
  entry: ImportedEntry;
  fingerprint: string;
  /** Set if the record is to be merged into its owner's entry for the same link. */
  linkKey?: string;
}

/** Stores the records of one import, a batch at a time, and keeps the report. */
export class ImportRun {
  readonly report: ImportReport;
  readonly #site: Rubric;
  readonly #entries: Entries;
  readonly #options: ImportOptions;
  /** What a dry run would have stored so far. */
  readonly #pretended = { fingerprints: new Set<string>(), links: new Map<string, Entry>() };

  constructor(site: Rubric, format: string, options: ImportOptions) {
    this.report = {
      format,
      read: 0,
      created: 0,
      updated: 0,
      unchanged: 0,
      skipped: 0,
      warnings: [],
    };
    this.#site = site;
    this.#entries = site.instanceOf(Entries);
    this.#options = options;
  }

  /** A batch is one transaction, so an import that is interrupted leaves only whole batches. */
  async store(records: ImportRecord[]): Promise<void> {
    this.report.read += records.length;
    await this.#site.db.transaction(async () => {
      const candidates = await this.#newAmong(records);
      const byLink = await this.#existingEntries(candidates);
      const firsts = new Set<string | undefined>(byLink.keys());
      const isFirst = ({ linkKey }: Candidate) =>
        !linkKey || (!firsts.has(linkKey) && !!firsts.add(linkKey));
      const { fresh = [], repeats = [] } = Object.groupBy(candidates, (each) =>
        isFirst(each) ? 'fresh' : 'repeats',
      );
      await this.#create(fresh, byLink);
      for (const repeat of repeats) await this.#merge(repeat, byLink);
    });
  }

  async #newAmong(records: ImportRecord[]): Promise<Candidate[]> {
    const ownerOf = (record: ImportRecord) => (record.entry.owner ?? this.#options.user) as User;
    const fingerprints = records.map((record) =>
      record.skip ? '' : fingerprintOf(record, ownerOf(record).id),
    );
    const known = await knownFingerprints(this.#site.db, fingerprints);
    const candidates: Candidate[] = [];
    for (const [index, record] of records.entries()) {
      const fingerprint = fingerprints[index] as string;
      if (record.skip) {
        this.#skip(record, record.skip);
      } else if (known.has(fingerprint) || this.#pretended.fingerprints.has(fingerprint)) {
        this.report.unchanged += 1;
      } else {
        const candidate = this.#toCandidate(record, ownerOf(record), fingerprint);
        if (!candidate) continue;
        candidates.push(candidate);
        (this.#options.dryRun ? this.#pretended.fingerprints : known).add(fingerprint);
      }
    }
    return candidates;
  }

  #toCandidate(record: ImportRecord, owner: User, fingerprint: string): Candidate | undefined {
    const warnings = [...(record.warnings ?? [])];
    const entry = {
      ...fitRecord(record, this.#options, (warning) => warnings.push(warning)),
      owner,
    };
    const fault = this.#entries.check(entry);
    if (fault) return void this.#skip(record, fault.message);
    for (const warning of warnings) this.#warn(record, warning);
    const isMerged = entry.uri && !record.standsAlone && this.#entries.settings.one_entry_per_link;
    const linkKey = isMerged ? `${owner.id} ${canonicalUri(entry.uri as string)}` : undefined;
    return { record, entry, fingerprint, linkKey };
  }

  async #existingEntries(candidates: Candidate[]): Promise<Map<string, Entry>> {
    const byLink = this.#options.dryRun ? this.#pretended.links : new Map<string, Entry>();
    const linked = candidates.filter(({ linkKey }) => linkKey);
    for (const [id, group] of Map.groupBy(linked, ({ entry }) => entry.owner.id)) {
      const uris = group.map(({ entry }) => canonicalUri(entry.uri as string));
      for (const [uri, entry] of await this.#entries.findByLinks({ id }, uris)) {
        if (!byLink.has(`${id} ${uri}`)) byLink.set(`${id} ${uri}`, entry);
      }
    }
    return byLink;
  }

  async #create(candidates: Candidate[], byLink: Map<string, Entry>): Promise<void> {
    const entries = await this.#withUsableIds(candidates);
    const results = this.#options.dryRun
      ? entries.map((entry) => entry as unknown as Entry)
      : await this.#entries.createMany(entries);
    const stored = [];
    for (const [index, { record, fingerprint, linkKey }] of candidates.entries()) {
      const entry = results[index] as (typeof results)[number];
      if (failed(entry)) {
        this.#skip(record, entry.message);
        continue;
      }
      this.report.created += 1;
      if (linkKey) byLink.set(linkKey, entry);
      if (this.#options.dryRun) continue;
      stored.push({ fingerprint, entry_id: entry.id });
      await record.onCreated?.(entry);
    }
    await rememberRecords(this.#site.db, stored);
  }

  /** Ids are kept only where all of them lie beyond the site's, since they decide which entry is first. */
  async #withUsableIds(candidates: Candidate[]): Promise<ImportedEntry[]> {
    const entries = candidates.map(({ entry }) => entry);
    const lastId = await this.#entries.lastId();
    if (entries.every(({ id }) => id === undefined || id > lastId)) return entries;
    const warning = translate('The site already had entries, so the imported ones have new ids.');
    if (!this.report.warnings.includes(warning)) this.report.warnings.push(warning);
    return entries.map((entry) => ({ ...entry, id: undefined }));
  }

  async #merge(candidate: Candidate, byLink: Map<string, Entry>): Promise<void> {
    const { record, entry, fingerprint, linkKey = '' } = candidate;
    const existing = byLink.get(linkKey);
    if (!existing) return this.#create([candidate], byLink);

    const changes = additionsTo(existing, entry);
    if (
      changes &&
      hasTag(entry.tags ?? [], SYSTEM_TAGS.private) &&
      !hasTag(existing.tags, SYSTEM_TAGS.private)
    ) {
      return this.#skip(
        record,
        translate('It is private, and the link is already saved in public.'),
      );
    }
    const saved =
      !changes || this.#options.dryRun
        ? { ...existing, ...changes }
        : await this.#entries.update(existing, changes);
    if (failed(saved)) return this.#skip(record, saved.message);

    byLink.set(linkKey, saved);
    this.report[changes ? 'updated' : 'unchanged'] += 1;
    const differs = (field: 'description' | 'body') =>
      entry[field] && entry[field] !== saved[field];
    if (differs('description') || differs('body')) {
      this.#warn(
        record,
        translate('The link is already saved with another description or text, which was kept.'),
      );
    }
    if (!this.#options.dryRun)
      await rememberRecords(this.#site.db, [{ fingerprint, entry_id: saved.id }]);
  }

  #skip(record: ImportRecord, reason: string): void {
    this.report.skipped += 1;
    this.#warn(record, translate('Skipped. [_1]', reason));
  }

  #warn({ place, entry }: ImportRecord, message: string): void {
    const name = (entry.title || entry.uri || '').slice(0, 60).toWellFormed();
    this.report.warnings.push(name ? `${place} (${name}): ${message}` : `${place}: ${message}`);
  }
}

/** A record adds to an entry what that lacks, and overwrites nothing. Undefined if it adds nothing. */
function additionsTo(existing: Entry, imported: ImportedEntry): EntryChanges | undefined {
  const changes: EntryChanges = {};
  const tags = mergeTags(
    existing.tags,
    imported.tags?.filter((tag) => !isSystemTag(tag.name)) ?? [],
  );
  if (tags.length > existing.tags.length) changes.tags = tags;
  if (!existing.description && imported.description) changes.description = imported.description;
  if (!existing.body && imported.body) changes.body = imported.body;
  return Object.keys(changes).length > 0 ? changes : undefined;
}
