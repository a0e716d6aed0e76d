import { hash } from 'node:crypto';
import { type App, failed, isoTime, notFound, sql, type XmlElement, xml } from 'rubric-cms';
import { Entries, type Entry } from 'rubric-cms/plugins/rubric';
import { Bookmarks } from 'rubric-cms/plugins/transfer';
import { send } from './answers.ts';

/** The length of a note's id, and of its hash. */
const KEY_LENGTH = 20;

const noteTime = (time: number) => isoTime(time).replace('T', ' ').replace('Z', '');
const textOf = (entry: Entry) => entry.body ?? entry.description ?? '';

function toNote(entry: Entry) {
  const text = textOf(entry);
  return {
    id: String(entry.id).padStart(KEY_LENGTH, '0'),
    hash: hash('sha1', text).slice(0, KEY_LENGTH),
    title: entry.title,
    length: Buffer.byteLength(text),
    created_at: noteTime(entry.created),
    updated_at: noteTime(entry.modified),
  };
}

function noteElement({ id, ...fields }: Record<string, string | number>): XmlElement {
  const children = Object.entries(fields).map(([name, value]) => xml(name, {}, value));
  return xml('note', { id }, ...children);
}

/** A note is an entry without a link. */
export async function listNotes(app: App) {
  const { site, loggedInUser: user } = app;
  const selection = { viewer: user, conditions: [sql`user_id = ${user.id} and uri is null`] };
  const notes = [];
  for await (const entries of site.instanceOf(Bookmarks).batches(selection)) {
    notes.push(...entries.map(toNote));
  }
  const count = notes.length;
  return send(app, {
    json: { count, notes },
    xml: xml('notes', { count }, ...notes.map(noteElement)),
  });
}

export async function getNote(app: App) {
  const [, id] = /^0*(\d{1,15})$/.exec(app.param('id') ?? '') ?? [];
  const entry = await app.site.instanceOf(Entries).getOwn(Number(id ?? 0), app.loggedInUser);
  if (failed(entry) || entry.uri !== null) return notFound();
  const note = { ...toNote(entry), text: textOf(entry) };
  return send(app, { json: note, xml: noteElement(note) });
}
