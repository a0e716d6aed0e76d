import { isoTime } from 'rubric-cms';
import type { Entry } from '../storage/entry.ts';
import { tagsToObject } from '../tags/tags.ts';

export type EntryJson = ReturnType<typeof entryToJson>;

/** An entry as `?format=json` and `rubric export` give it. */
export function entryToJson(entry: Entry) {
  return {
    id: entry.id,
    user: entry.userName,
    uri: entry.uri,
    title: entry.title,
    description: entry.description,
    body: entry.body,
    tags: tagsToObject(entry.tags),
    status: entry.status,
    created: isoTime(entry.created),
    modified: isoTime(entry.modified),
  };
}
