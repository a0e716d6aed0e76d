import { isUtf8 } from 'node:buffer';
import Sqlite from 'better-sqlite3';
import { failed, failure, messageOf, phrase, type Result, translate, type User } from 'rubric-cms';
import { uriHash as hashOf, isStorableTime, type Tag } from 'rubric-cms/plugins/rubric';
import type { ImportFormat, ImportRecord } from '../importing/import-format.ts';
import { importUsers, type PerlUser } from './perl-rubric-users.ts';

const SCHEMA_VERSION = 11;

// SQLite lets a column hold any type, and a title of digits may be stored as a number.
const text = (column: string) => `cast(${column} as text) as ${column}`;
const required = (column: string) => `coalesce(cast(${column} as text), '') as ${column}`;

const USERS = `select ${['username', 'password', 'email'].map(required)}, created, ${text('verification_code')}
  from users order by created, username`;
const ENTRIES = `select entries.id, link, created, modified, ${required('username')},
    ${['uri', 'md5', 'title', 'description', 'body'].map(text)}
  from entries left join links on links.id = entries.link order by entries.id`;
const TAGS = `select ${required('tag')}, ${text('tag_value')} from entrytags where entry = ? order by id`;

type EntryRow = Record<'uri' | 'md5' | 'title' | 'description' | 'body', string | null> &
  Record<'id' | 'created' | 'modified', number> & { link: number | null; username: string };
type TagRow = { tag: string; tag_value: string | null };

/** Checks all that can make reading fail, so that a bad file changes nothing. */
function openDatabase(path: string): Result<Sqlite.Database> {
  let db: Sqlite.Database | undefined;
  try {
    db = new Sqlite(path, { readonly: true, fileMustExist: true });
    const verdict = db.pragma('integrity_check(1)', { simple: true });
    if (verdict !== 'ok') throw new Error(String(verdict));
    const version = db.prepare('select schema_version from rubric').pluck().get();
    if (Number(version) !== SCHEMA_VERSION) {
      db.close();
      return failure(
        'The database has schema version [_1]. Upgrade it to [_2] with the Perl Rubric first.',
        String(version),
        SCHEMA_VERSION,
      );
    }
    for (const statement of [USERS, ENTRIES, TAGS]) db.prepare(statement);
    return db;
  } catch (error) {
    db?.close();
    return failure('The file is not a sound Perl Rubric database: [_1]', messageOf(error));
  }
}

async function* readRecords(
  db: Sqlite.Database,
  owners: Map<string, Result<User>>,
): AsyncGenerator<ImportRecord> {
  try {
    const tagsOf = db.prepare<[number], TagRow>(TAGS);
    for (const row of db.prepare<[], EntryRow>(ENTRIES).iterate()) {
      yield toRecord(row, tagsOf.all(row.id), owners.get(row.username));
    }
  } finally {
    db.close();
  }
}

function toRecord(row: EntryRow, tagRows: TagRow[], owner?: Result<User>): ImportRecord {
  const { id, uri, md5, title, description, body } = row;
  const place = translate('entry [_1]', id);
  if (!owner || failed(owner)) {
    return {
      place,
      entry: { title: title ?? '' },
      skip: translate('There is no user “[_1]”.', row.username),
    };
  }

  const warnings: string[] = [];
  if (row.link !== null && uri === null)
    warnings.push(translate('Its link was missing, so it is now a note.'));
  const [created, modified] = [row.created, row.modified].map((time) => {
    if (isStorableTime(time)) return time;
    return void warnings.push(
      translate('The date “[_1]” was not understood, and was left out.', String(time)),
    );
  });
  const tags = tagRows.map((tagRow) => toTag(tagRow, warnings));
  const uriHash = uri && (/^[0-9a-f]{32}$/.test(md5 ?? '') ? md5 : hashOf(uri));
  const entry = {
    owner,
    id,
    uri,
    uriHash,
    title: title ?? '',
    description,
    body,
    tags,
    created,
    modified,
  };
  return { place, entry, warnings, isPrivate: false, standsAlone: true };
}

function toTag({ tag, tag_value }: TagRow, warnings: string[]): Tag {
  const repaired = {
    name: undoDoubleEncoding(tag),
    value: tag_value && undoDoubleEncoding(tag_value),
  };
  if (repaired.name !== tag || repaired.value !== tag_value) {
    warnings.push(translate('The garbled tag “[_1]” was repaired.', repaired.name));
  }
  return repaired;
}

/** Each edit in the Perl Rubric encoded a tag's UTF-8 once more: `café` became `cafÃ©`. */
function undoDoubleEncoding(name: string): string {
  const couldBeBytes = !/[\u0100-\uffff]/.test(name) && /[\x80-\xff]/.test(name);
  const bytes = Buffer.from(name, 'latin1');
  return couldBeBytes && isUtf8(bytes) ? undoDoubleEncoding(bytes.toString('utf8')) : name;
}

/** The SQLite database of the Perl Rubric: users with their passwords, and entries with their ids. */
export const perlRubric: ImportFormat = {
  label: phrase('Perl Rubric database'),
  hasUsers: true,
  detect: ({ head }) => head.toString('latin1', 0, 16) === 'SQLite format 3\0',
  async read(source, context) {
    const db = openDatabase(source.path);
    if (failed(db)) return db;
    if (context.user)
      context.warn(translate('This file names its own users, so --user has no effect.'));
    return readRecords(db, await importUsers(db.prepare<[], PerlUser>(USERS).all(), context));
  },
};
