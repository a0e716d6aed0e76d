import { ExtensionPoint, type Plugin, type RawBuilder, type Rubric, sql } from 'rubric-cms';
import type { Viewer } from '../storage/visibility.ts';
import { type Tag, tagKey } from '../tags/tags.ts';

/**
 * What one constraint asks of an entry: all of the parts that it gives. A plugin needs only `where`.
 * The other parts are those that the indexes and the stored counts can answer directly.
 */
export interface Clause {
  /** Completes “Entries …”, translated. An empty clause counts as not given. */
  description?: string;
  /** A condition on the table `entries`. Visibility is added to it, and cannot be widened. */
  where?: RawBuilder<unknown>;
  userId?: number;
  /** A tag whose value is null matches any value. */
  tags?: Tag[];
  firstOnly?: boolean;
  /** Text to highlight in the entries that are found. */
  words?: string[];
}

export interface ConstraintContext {
  site: Rubric;
  viewer: Viewer;
}

/** Works as `/entries/NAME/VALUE` and as `?NAME=VALUE`. */
export interface Constraint {
  /** Undefined means that the value is not valid. */
  clause(
    value: string,
    context: ConstraintContext,
  ): Clause | undefined | Promise<Clause | undefined>;
  /** Whether the value is a tag string, in which a path's bare `+` is a separator. */
  takesTags?: boolean;
}

export const constraints = new ExtensionPoint<Constraint>('query constraint');

export function addConstraint(plugin: Plugin, name: string, constraint: Constraint): void {
  plugin.register(constraints, name, constraint);
}

export function hasTagCondition(
  { name, value }: Tag,
  idColumn = 'entries.id',
): RawBuilder<unknown> {
  const sameValue = value === null ? sql`` : sql`and tag.value_key = ${tagKey(value)}`;
  return sql`exists (
    select 1 from entry_tags as tag
    where tag.entry_id = ${sql.ref(idColumn)} and tag.key = ${tagKey(name)} ${sameValue})`;
}

export function allOf(conditions: RawBuilder<unknown>[]): RawBuilder<unknown> {
  return conditions.length === 0 ? sql`true` : sql`(${sql.join(conditions, sql`) and (`)})`;
}

export function anyOf(conditions: RawBuilder<unknown>[]): RawBuilder<unknown> {
  return conditions.length === 0 ? sql`false` : sql`(${sql.join(conditions, sql`) or (`)})`;
}

/** All that a clause asks, as one condition on `entries`, which can be negated or be an alternative. */
export function conditionOf({ where, userId, tags = [], firstOnly }: Clause): RawBuilder<unknown> {
  const conditions = tags.map((tag) => hasTagCondition(tag));
  if (userId !== undefined) conditions.push(sql`entries.user_id = ${userId}`);
  if (firstOnly) conditions.push(sql`not entries.repeated`);
  if (where) conditions.push(where);
  return allOf(conditions);
}

/** One clause that asks what all of these do, and keeps the parts that indexes can answer. */
export function mergeClauses(clauses: Clause[]): Clause {
  const [userId, ...otherUserIds] = clauses.flatMap((clause) => clause.userId ?? []);
  const wheres = [
    ...clauses.flatMap((clause) => clause.where ?? []),
    ...otherUserIds.map((other) => conditionOf({ userId: other })),
  ];
  return {
    userId,
    where: wheres.length > 0 ? allOf(wheres) : undefined,
    tags: clauses.flatMap((clause) => clause.tags ?? []),
    firstOnly: clauses.some((clause) => clause.firstOnly),
    words: clauses.flatMap((clause) => clause.words ?? []),
  };
}
