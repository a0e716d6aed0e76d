import {
  type Failure,
  failed,
  inBatches,
  notFound,
  now,
  phrase,
  type Result,
  randomToken,
  sql,
  type User,
} from 'rubric-cms';
import type { Entry, EntryDraft } from '../storage/entry.ts';
import { readEntries } from '../storage/entry-reader.ts';
import { EntryWriter } from '../storage/entry-writer.ts';
import { isTrashed } from '../storage/visibility.ts';
import { SYSTEM_TAGS, type Tag, tagKey, withoutTags } from '../tags/tags.ts';
import { type Edit, editInBatches } from './batch-edits.ts';
import { EntryFinder } from './entry-finder.ts';
import { checkEntry, type KeptLink, normaliseEntry } from './validation.ts';

export type EntryChanges = Partial<Omit<Entry, 'id' | 'userId' | 'userName' | 'uriHash'>>;
export type NewEntry = EntryChanges & Pick<Entry, 'title'>;

/** An entry of an import. With `uriHash`, its link is kept as it is; with `id`, so is that. */
export type ImportedEntry = NewEntry & { owner: User; id?: number; uriHash?: string | null };

/** Saves and removes entries, by the same rules and callbacks for forms, commands and APIs. */
export class Entries extends EntryFinder {
  readonly #writer = new EntryWriter(this.site.db);

  async create(owner: User, fields: NewEntry): Promise<Result<Entry>> {
    const saved = await this.site.objects.save(
      'entry',
      toDraft({ ...fields, owner }),
      null,
      async (draft) => {
        const entry = await this.#accept(draft);
        return failed(entry) ? entry : ((await this.#writer.insert([entry]))[0] as Entry);
      },
    );
    return this.#record(saved, phrase('Entry [_1] was posted.'));
  }

  /** `modified` becomes the present unless `changes` gives it. */
  async update(current: Entry, changes: EntryChanges): Promise<Result<Entry>> {
    return this.#record(await this.#rewrite(current, changes), phrase('Entry [_1] was edited.'));
  }

  /**
   * Updates each entry for which `changesFor` gives changes, and tells how many that were. One that
   * is refused stays as it was and does not stop the others.
   */
  updateMany(
    entries: readonly Pick<Entry, 'id'>[],
    changesFor: (entry: Entry) => EntryChanges | undefined,
  ): Promise<Result<number>> {
    return this.#editEach(
      entries,
      phrase('[quant,_1,entry was,entries were] changed.'),
      (entry) => {
        const changes = isTrashed(entry) ? undefined : changesFor(entry);
        return changes && this.#rewrite(entry, changes);
      },
    );
  }

  /** An update after which no one sees the entries. `Trash.undo` finds them by `deletion`. */
  trash(entries: readonly Pick<Entry, 'id'>[], deletion = randomToken()): Promise<Result<number>> {
    const mark = { name: SYSTEM_TAGS.trashed, value: deletion };
    const message = phrase('[quant,_1,entry was,entries were] moved to the trash.');
    return this.#editEach(entries, message, (entry) =>
      isTrashed(entry) ? undefined : this.#rewrite(entry, {}, mark),
    );
  }

  /** Works even if the link was saved again meanwhile, since either entry may hold a user's text. */
  restore(entries: readonly Pick<Entry, 'id'>[]): Promise<Result<number>> {
    const message = phrase('[quant,_1,entry was,entries were] restored.');
    return this.#editEach(entries, message, (entry) =>
      isTrashed(entry)
        ? this.#rewrite(entry, { tags: withoutTags(entry.tags, SYSTEM_TAGS.trashed) })
        : undefined,
    );
  }

  /** For good: all of them or, after a veto, none. */
  async remove(entries: Entry[]): Promise<Result<true>> {
    const removed = await this.site.objects.remove('entry', entries, async () => {
      await this.#writer.remove(entries.map((entry) => entry.id));
      return true;
    });
    if (failed(removed)) return this.fail(removed);
    const message = phrase('[quant,_1,entry was,entries were] deleted.');
    await this.site.log({ class: 'entry', message, params: [entries.length] });
    return true;
  }

  /** The user's trash goes too. */
  async removeAllOf(owner: User): Promise<Result<true>> {
    const { db } = this.site;
    const rows = await db.rows<{ id: number }>(
      sql`select id from entries where user_id = ${owner.id}`,
    );
    for (const ids of inBatches(rows.map((row) => row.id))) {
      const removed = await this.remove(await readEntries(db, ids));
      if (failed(removed)) return removed;
    }
    return true;
  }

  /**
   * For imports: a few statements for each batch, with a result for each entry. The callbacks fire,
   * but nothing is logged, and the caller sees to it that a link is not added twice.
   */
  async createMany(imported: ImportedEntry[]): Promise<Result<Entry>[]> {
    const results: Result<Entry>[] = [];
    for (const batch of inBatches(imported)) {
      const prepared: Result<EntryDraft>[] = [];
      for (const each of batch) prepared.push(await this.#prepare(each));
      const saved = await this.#insertAllThatCan(
        prepared.filter((draft): draft is EntryDraft => !failed(draft)),
      );
      results.push(
        ...prepared.map((draft) => (failed(draft) ? draft : (saved.shift() as Result<Entry>))),
      );
    }
    return results;
  }

  /** What saving would say of an entry, without saving it. */
  check(imported: ImportedEntry): Failure | undefined {
    const kept = keptLinkOf(imported);
    return checkEntry(normaliseEntry(toDraft(imported), this.settings, kept), this.settings, kept);
  }

  /** Hides the entries that had the `private_tag` before the setting named it. */
  async applyPrivateTag(): Promise<void> {
    const key = tagKey(this.settings.private_tag);
    if (key === SYSTEM_TAGS.private) return;
    const tagged = sql`id in (select entry_id from entry_tags where key = ${key})`;
    for await (const entries of this.matching(tagged, undefined)) {
      await this.site.db.transaction(async () => {
        for (const previous of entries) {
          const entry = { ...normaliseEntry(previous, this.settings, previous), id: previous.id };
          await this.#writer.update(entry);
          // Other plugins must hear of it, but no veto may keep a private entry public.
          await this.site.objects.afterWrite('entry', entry, previous);
        }
      });
    }
  }

  /** With `trashMark`, the entry goes to the trash, and `modified` tells since when it is there. */
  #rewrite(current: Entry, changes: EntryChanges, trashMark?: Tag): Promise<Result<Entry>> {
    const edited = structuredClone({ ...current, modified: now(), ...changes });
    if (trashMark) edited.tags.push({ ...trashMark });
    return this.site.objects.save('entry', edited, current, async (draft) => {
      // Validation refuses the mark, so that no form or import can set it.
      const tags = trashMark ? withoutTags(draft.tags, trashMark.name) : draft.tags;
      const accepted = await this.#accept({ ...draft, tags }, current);
      if (failed(accepted)) return accepted;
      const marked = trashMark && { tags: [...accepted.tags, trashMark], modified: now() };
      const entry = { ...accepted, ...marked, id: current.id };
      return (await this.#writer.update(entry)) ? entry : notFound();
    });
  }

  async #editEach(
    entries: readonly Pick<Entry, 'id'>[],
    message: string,
    edit: Edit,
  ): Promise<Result<number>> {
    const { changed, refusal } = await editInBatches(this.site.db, entries, edit);
    if (changed > 0) await this.site.log({ class: 'entry', message, params: [changed] });
    return refusal ? this.fail(refusal) : changed;
  }

  async #accept(draft: EntryDraft, current?: Entry): Promise<Result<EntryDraft>> {
    const entry = normaliseEntry(draft, this.settings, current);
    const fault = checkEntry(entry, this.settings, current);
    if (fault) return fault;
    const mustBeNew = this.settings.one_entry_per_link && entry.uri !== current?.uri;
    const rival =
      mustBeNew && entry.uri && (await this.findByLink({ id: entry.userId }, entry.uri));
    if (!rival) return entry;
    return this.error('You already have this link, as “[_1]”.', rival.title)
      .withStatus(409)
      .forField('uri');
  }

  async #prepare(imported: ImportedEntry): Promise<Result<EntryDraft>> {
    const draft = toDraft(imported);
    const allowed = await this.site.objects.beforeSave('entry', draft, null);
    if (failed(allowed)) return allowed;
    const kept = keptLinkOf(imported);
    const entry = { ...normaliseEntry(draft, this.settings, kept), id: imported.id };
    return checkEntry(entry, this.settings, kept) ?? entry;
  }

  /** After a veto the batch is written one by one, so that only the vetoed entry is left out. */
  async #insertAllThatCan(drafts: EntryDraft[]): Promise<Result<Entry>[]> {
    const saved = await this.site.db.transaction(async () => {
      const entries = await this.#writer.insert(drafts);
      for (const entry of entries) {
        const kept = await this.site.objects.afterWrite('entry', entry, null);
        if (failed(kept)) return kept;
      }
      return entries;
    });
    if (!failed(saved)) return saved;
    if (drafts.length === 1) return [saved];
    const results: Result<Entry>[] = [];
    for (const draft of drafts) results.push(...(await this.#insertAllThatCan([draft])));
    return results;
  }

  /** Administrators read the log and may not see private entries, so it holds only the id. */
  async #record(saved: Result<Entry>, message: string): Promise<Result<Entry>> {
    if (failed(saved)) return this.fail(saved);
    await this.site.log({ class: 'entry', message, params: [saved.id], metadata: saved.id });
    return saved;
  }
}

function toDraft({ owner, title, ...fields }: ImportedEntry): EntryDraft {
  const created = fields.created ?? now();
  return {
    userId: owner.id,
    userName: owner.name,
    uri: fields.uri ?? null,
    uriHash: null,
    title,
    description: fields.description ?? null,
    body: fields.body ?? null,
    tags: fields.tags?.map((tag) => ({ ...tag })) ?? [],
    status: fields.status ?? 'published',
    created,
    modified: fields.modified ?? created,
  };
}

function keptLinkOf({ uri = null, uriHash }: ImportedEntry): KeptLink | undefined {
  return uriHash ? { uri, uriHash } : undefined;
}
