import { ExtensionPoint, phrase, sql, translate } from 'rubric-cms';
import { SYSTEM_TAGS } from '../tags/tags.ts';
import type { Clause, Constraint, ConstraintContext } from './constraints.ts';

/** A value of `is:` in a search, and of the constraint `is`. */
export type EntryState = (context: ConstraintContext) => Clause;

export const entryStates = new ExtensionPoint<EntryState>('entry state');

export const stateConstraint: Constraint = {
  clause: (name, context) => context.site.registry(entryStates).get(name.toLowerCase())?.(context),
};

function flagged(name: string, description: string): EntryState {
  return () => ({ tags: [{ name, value: null }], description: translate(description) });
}

export const standardStates: Record<string, EntryState> = {
  private: flagged(SYSTEM_TAGS.private, phrase('that are private')),
  unread: flagged(SYSTEM_TAGS.unread, phrase('that are unread')),
  archived: flagged(SYSTEM_TAGS.archived, phrase('that are archived')),
  note: () => ({ where: sql`entries.uri is null`, description: translate('without a link') }),
  untagged: () => ({
    where: sql`not exists (
      select 1 from entry_tags
      where entry_id = entries.id and key not in (${sql.join(Object.values(SYSTEM_TAGS))}))`,
    description: translate('without tags'),
  }),
};
