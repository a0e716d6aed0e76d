import { currentLanguage, failed, sql, translate } from 'rubric-cms';
import { ALL_USERS } from '../storage/counts.ts';
import { listedFor, visibleTo } from '../storage/visibility.ts';
import { keyIsBelow } from '../tags/nesting.ts';
import { formatTag, parseTagString } from '../tags/tag-string.ts';
import { type Tag, tagKey } from '../tags/tags.ts';
import {
  type Clause,
  type Constraint,
  type ConstraintContext,
  mergeClauses,
} from './constraints.ts';

const MAX_QUERY_TAGS = 50;

function tagsIn(value: string): Tag[] | undefined {
  const tags = parseTagString(value);
  return failed(tags) || tags.length > MAX_QUERY_TAGS ? undefined : tags;
}

function listOf(tags: Tag[]): string {
  return currentLanguage.get().formatList(tags.map(formatTag));
}

const tags: Constraint = {
  takesTags: true,
  clause(value) {
    const wanted = tagsIn(value);
    if (wanted?.length === 0) return {};
    return wanted && { tags: wanted, description: translate('tagged [_1]', listOf(wanted)) };
  },
};

const exactTags: Constraint = {
  takesTags: true,
  clause(value) {
    const wanted = tagsIn(value);
    if (!wanted) return undefined;
    return {
      tags: wanted,
      where: sql`(select count(*) from entry_tags where entry_id = entries.id) = ${wanted.length}`,
      description:
        wanted.length > 0
          ? translate('tagged only [_1]', listOf(wanted))
          : translate('without tags'),
    };
  },
};

/** A tag with nothing under it is asked for exactly, which an index and a stored count answer. */
async function tagOrBelow(tag: Tag, { site, viewer }: ConstraintContext): Promise<Clause> {
  const keysBelow = sql`select key from entry_counts
    where facet = 'tag' and user_id = ${ALL_USERS} and ${visibleTo(viewer, 'entry_counts')}
      and ${keyIsBelow(tag.name)}`;
  const [child] = await site.db.rows(sql`${keysBelow} limit 1`);
  if (!child) return { tags: [tag] };

  const sameValue = tag.value === null ? sql`` : sql`and value_key = ${tagKey(tag.value)}`;
  return {
    where: sql`entries.id in (
      select entry_id from entry_tags
      where key in (${keysBelow} union all select ${tagKey(tag.name)})
        and ${listedFor(viewer, 'entry_tags')} ${sameValue})`,
  };
}

const nestedTags: Constraint = {
  takesTags: true,
  async clause(value, context) {
    const wanted = tagsIn(value);
    if (!wanted) return undefined;
    if (wanted.length === 0) return {};
    const clauses = await Promise.all(wanted.map((tag) => tagOrBelow(tag, context)));
    return { ...mergeClauses(clauses), description: translate('under [_1]', listOf(wanted)) };
  },
};

export const tagConstraints: Record<string, Constraint> = {
  tags,
  exact_tags: exactTags,
  nested_tags: nestedTags,
};
