import { failed, type Rubric, translate, type User } from 'rubric-cms';
import { canonicalUri, Entries, type NewEntry } from 'rubric-cms/plugins/rubric';
import { type Candidate, Destination, Rehearsal } from './destination.ts';
import { fitRecord } from './fitting.ts';
import type { ImportOptions, ImportRecord } from './import-format.ts';
import { fingerprintOf } from './imported-records.ts';
import { additionsTo, type Held, warningsOfMerging } from './merging.ts';
import { addToReport, type ImportReport, skipped, type Verdict } from './report.ts';
import { findTwins } from './twins.ts';

// Ids have 31 bits, and there must be room for later entries.
const HIGHEST_KEPT_ID = 1_000_000_000;

/** Stores the records of one import, a batch at a time, and says in the report what became of each. */
export class ImportRun {
  readonly #site: Rubric;
  readonly #entries: Entries;
  readonly #options: ImportOptions;
  readonly #report: ImportReport;
  readonly #destination: Destination;
  /** For the batch in hand. A record that gets none was there already. */
  readonly #verdicts = new Map<ImportRecord, Verdict>();
  #lastIdBefore?: number;
  #keepsIds = true;

  constructor(site: Rubric, options: ImportOptions, report: ImportReport) {
    this.#site = site;
    this.#entries = site.instanceOf(Entries);
    this.#options = options;
    this.#report = report;
    this.#destination = options.dryRun ? new Rehearsal(site) : new Destination(site);
  }

  /** Gives the new entries. A batch is one transaction, so an interruption leaves only whole ones. */
  async store(records: ImportRecord[]): Promise<NewEntry[]> {
    this.#lastIdBefore ??= await this.#entries.lastId();
    // All that needs no database is done first, while others can still write.
    const candidates = records.flatMap((record) => this.#prepare(record) ?? []);
    const storeAll = async () => this.#storeAll(await this.#unknownAmong(candidates));
    await (this.#options.dryRun ? storeAll() : this.#site.db.transaction(storeAll));

    for (const record of records) {
      addToReport(this.#report, record, this.#verdicts.get(record) ?? { outcome: 'unchanged' });
    }
    const created = candidates.filter(
      ({ record }) => this.#verdicts.get(record)?.outcome === 'created',
    );
    this.#verdicts.clear();
    return created.map(({ entry }) => entry);
  }

  #prepare(record: ImportRecord): Candidate | undefined {
    const owner = (record.entry.owner ?? this.#options.user) as User;
    const warnings = [...(record.warnings ?? [])];
    const fitted = fitRecord(record, this.#options, (warning) => warnings.push(warning));
    const entry = { ...fitted, owner };
    const fault = record.skip ?? this.#entries.check(entry)?.message;
    if (fault) {
      this.#verdicts.set(record, skipped(fault));
      return undefined;
    }
    const isMerged = !record.standsAlone && this.#entries.settings.one_entry_per_link;
    const link = isMerged && entry.uri ? canonicalUri(entry.uri) : undefined;
    return { record, entry, warnings, link, fingerprint: fingerprintOf(record, owner.id) };
  }

  async #unknownAmong(candidates: Candidate[]): Promise<Candidate[]> {
    const known = await this.#destination.known(candidates.map((each) => each.fingerprint));
    return candidates.filter(({ fingerprint }) => {
      const isUnknown = !known.has(fingerprint);
      known.add(fingerprint);
      return isUnknown;
    });
  }

  async #storeAll(candidates: Candidate[]): Promise<void> {
    const repeats = new Set<Candidate>();
    const twins = new Set<Candidate>();
    for (const [owner, own] of Map.groupBy(candidates, ({ entry }) => entry.owner)) {
      const unlinked = own.filter(({ link }) => !link);
      const lastId = this.#lastIdBefore ?? 0;
      for (const twin of await findTwins(this.#entries, owner, unlinked, lastId)) twins.add(twin);
      for (const repeat of await this.#repeatsAmong(owner, own)) repeats.add(repeat);
    }
    await this.#create(candidates.filter((each) => !repeats.has(each) && !twins.has(each)));
    await this.#mergeAll([...repeats]);
  }

  /** Those whose link their owner has saved, or an earlier one of them has. */
  async #repeatsAmong(owner: User, candidates: Candidate[]): Promise<Candidate[]> {
    const links = candidates.flatMap(({ link }) => link ?? []);
    const taken = new Set((await this.#destination.findByLinks(owner, links)).keys());
    return candidates.filter(({ link }) => {
      if (!link) return false;
      const isRepeat = taken.has(link);
      taken.add(link);
      return isRepeat;
    });
  }

  async #create(candidates: Candidate[]): Promise<void> {
    await this.#dropUnusableIds(candidates);
    const results = await this.#destination.create(candidates);
    for (const [index, { record, warnings }] of candidates.entries()) {
      const result = results[index];
      const created: Verdict = { outcome: 'created', warnings };
      this.#verdicts.set(record, failed(result) ? skipped(result.message) : created);
    }
  }

  /** Ids are kept only while all of them lie beyond the site's, since they decide which entry is first. */
  async #dropUnusableIds(candidates: Candidate[]): Promise<void> {
    const ids = candidates.flatMap(({ entry }) => entry.id ?? []);
    if (ids.length === 0) return;
    if (this.#keepsIds && Math.min(...ids) <= (await this.#entries.lastId())) {
      this.#keepsIds = false;
      this.#report.warnings.push(
        translate('The site already had entries, so the imported ones have new ids.'),
      );
    }
    if (this.#keepsIds && Math.max(...ids) > HIGHEST_KEPT_ID) {
      this.#keepsIds = false;
      this.#report.warnings.push(translate('Some ids are too large, so entries have new ones.'));
    }
    if (!this.#keepsIds) for (const { entry } of candidates) entry.id = undefined;
  }

  async #mergeAll(repeats: Candidate[]): Promise<void> {
    for (const [owner, own] of Map.groupBy(repeats, ({ entry }) => entry.owner)) {
      const byLink = Map.groupBy(own, ({ link }) => link as string);
      const found = await this.#destination.findByLinks(owner, [...byLink.keys()]);
      for (const [link, group] of byLink) {
        let held = found.get(link);
        for (const candidate of group) held = await this.#merge(candidate, held);
      }
    }
  }

  /** Gives the link's entry as it is afterwards. */
  async #merge(candidate: Candidate, held: Held | undefined): Promise<Held | undefined> {
    const { record, entry, warnings } = candidate;
    if (!held) {
      // A plugin refused the link's first record, so this one takes its place.
      await this.#create([candidate]);
      const link = candidate.link as string;
      return (await this.#destination.findByLinks(entry.owner, [link])).get(link);
    }
    const changes = additionsTo(held, entry);
    const merged = failed(changes)
      ? changes
      : await this.#destination.merge(candidate, held, changes);
    if (failed(merged)) {
      this.#verdicts.set(record, skipped(merged.message));
      return held;
    }
    this.#verdicts.set(record, {
      outcome: changes ? 'updated' : 'unchanged',
      warnings: [...warnings, ...warningsOfMerging(held, record.entry, Boolean(changes))],
    });
    return merged;
  }
}
