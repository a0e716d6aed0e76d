// The one place that decides who may see an entry. Its verdict is stored with the entry, as its
// audience, so that lists and counts read only the rows that their viewer may see.

import { type RawBuilder, sql, type User } from 'rubric-cms';
import { hasTag, SYSTEM_TAGS } from '../tags/tags.ts';
import type { EntryDraft } from './entry.ts';

/** Undefined is a guest. Administrators see no more than anyone else. */
export type Viewer = Pick<User, 'id'> | undefined;

/** A higher audience is the id of the one user who may see the entry, and a lower one is a trash. */
export const EVERYONE = 0;

/** An audience that no viewer has. */
export function trashOf(userId: number): number {
  return -userId;
}

export function isTrashed(entry: Pick<EntryDraft, 'tags'>): boolean {
  return hasTag(entry.tags, SYSTEM_TAGS.trashed);
}

export function audienceOf(entry: EntryDraft): number {
  if (isTrashed(entry)) return trashOf(entry.userId);
  const isPublic = entry.status === 'published' && !hasTag(entry.tags, SYSTEM_TAGS.private);
  return isPublic ? EVERYONE : entry.userId;
}

export function isListed(entry: EntryDraft): boolean {
  return !hasTag(entry.tags, SYSTEM_TAGS.nolist) && !isTrashed(entry);
}

export function audiencesOf(viewer: Viewer): number[] {
  return viewer ? [EVERYONE, viewer.id] : [EVERYONE];
}

export function mayView(viewer: Viewer, entry: EntryDraft): boolean {
  return audiencesOf(viewer).includes(audienceOf(entry));
}

/** A condition on a table that has an `audience` column. */
export function visibleTo(viewer: Viewer, table = 'entries'): RawBuilder<boolean> {
  return sql`${sql.ref(`${table}.audience`)} in (${sql.join(audiencesOf(viewer))})`;
}

/** Like `visibleTo`, and without what is tagged `@nolist`. */
export function listedFor(viewer: Viewer, table = 'entries'): RawBuilder<boolean> {
  return sql`${visibleTo(viewer, table)} and ${sql.ref(`${table}.listed`)} = ${true}`;
}

/** For background work on everyone's entries. It is no condition for showing one. */
export function outsideTrash(table = 'entries'): RawBuilder<boolean> {
  return sql`${sql.ref(`${table}.audience`)} >= ${EVERYONE}`;
}
