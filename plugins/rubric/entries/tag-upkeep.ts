import { isDeepStrictEqual } from 'node:util';
import { type Failure, type Result, Service, singleLine, sql, type User } from 'rubric-cms';
import { visibleTo } from '../storage/visibility.ts';
import { keyIsBelow, pathBelow } from '../tags/nesting.ts';
import { isSystemTag, type Tag, tagKey } from '../tags/tags.ts';
import { Entries } from './entries.ts';
import { checkTag } from './validation.ts';

type Owner = Pick<User, 'id'>;

export interface UpkeepOptions {
  /** With it, what happens to `lang` also happens to `lang/perl`. */
  withNested?: boolean;
}

const MAX_TAGS_AT_ONCE = 200;

/** Changes a tag on all of one user's entries. Each method gives the number of entries changed. */
export class TagUpkeep extends Service {
  /** Tags that end up with one name are merged. Values stay. */
  async rename(
    owner: Owner,
    from: string[],
    to: string,
    options: UpkeepOptions = {},
  ): Promise<Result<number>> {
    const name = singleLine(to);
    if (name === '') return this.error('A tag needs a name.').forField('name');
    const fault = this.#refuseSystemTags([name]) ?? checkTag({ name, value: null });
    if (fault) return this.fail(fault.forField('name'));
    return this.#replace(owner, from, options, (tag, rest) => [{ ...tag, name: name + rest }]);
  }

  /** The entries stay. */
  remove(owner: Owner, names: string[], options: UpkeepOptions = {}): Promise<Result<number>> {
    return this.#replace(owner, names, options, () => []);
  }

  /** `replacement` gets each tag concerned, and what its name adds to the chosen one. */
  async #replace(
    owner: Owner,
    names: string[],
    { withNested = false }: UpkeepOptions,
    replacement: (tag: Tag, rest: string) => Tag[],
  ): Promise<Result<number>> {
    if (names.length === 0) return this.error('Select at least one item first.');
    if (names.length > MAX_TAGS_AT_ONCE) {
      return this.error('At most [numf,_1] tags can be changed at once.', MAX_TAGS_AT_ONCE);
    }
    const fault = this.#refuseSystemTags(names);
    if (fault) return fault;

    const replace = (tag: Tag): Tag[] => {
      const rests = names.flatMap((name) => pathBelow(name, tag.name) ?? []);
      const [rest] = rests.filter((each) => withNested || each === '').sort();
      return rest === undefined ? [tag] : replacement(tag, rest);
    };
    const tagged = await this.#entriesWith(owner, names, withNested);
    return this.site.instanceOf(Entries).updateMany(tagged, (entry) => {
      const tags = merged(entry.tags.flatMap(replace), entry.tags);
      return isDeepStrictEqual(tags, entry.tags) ? undefined : { tags };
    });
  }

  #entriesWith(owner: Owner, names: string[], withNested: boolean): Promise<{ id: number }[]> {
    const exact = sql`key in (${sql.join(names.map(tagKey))})`;
    const chosen = sql.join([exact, ...(withNested ? names.map(keyIsBelow) : [])], sql` or `);
    return this.site.db.rows(sql`
      select distinct entry_id as id from entry_tags
      where (${chosen}) and user_id = ${owner.id} and ${visibleTo(owner, 'entry_tags')} order by id`);
  }

  /** Renaming `@private`, say, would publish entries. */
  #refuseSystemTags(names: string[]): Failure | undefined {
    const name = names.find(isSystemTag);
    return name === undefined ? undefined : this.error('The tag “[_1]” is reserved.', name);
  }
}

/** Of tags with one name, one with a value wins, and then one that the entry had under that name. */
function merged(tags: Tag[], before: Tag[]): Tag[] {
  const rank = (tag: Tag) => (tag.value === null ? 0 : 2) + (before.includes(tag) ? 1 : 0);
  const byKey = Map.groupBy(tags, (tag) => tagKey(tag.name));
  return [...byKey.values()].map((same) => same.toSorted((a, b) => rank(b) - rank(a))[0] as Tag);
}
