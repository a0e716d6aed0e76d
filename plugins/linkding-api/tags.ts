import {
  type App,
  type Dialect,
  failed,
  type Generated,
  inBatches,
  isoTime,
  type Kysely,
  notFound,
  now,
  Service,
  type User,
} from 'rubric-cms';
import { checkTag, tagKey } from 'rubric-cms/plugins/rubric';
import { Bookmarks } from 'rubric-cms/plugins/transfer';
import { linkdingTags, toWord } from './bookmark-json.ts';
import { created, readBody, requestedPage, sendPage } from './protocol.ts';
import { newTag } from './schemas.ts';

interface TagRow {
  user_id: number;
  key: string;
  name: string;
  created: number;
  /** Whether a client made it, so that it is listed even while no bookmark has it. */
  is_kept: boolean;
}

interface Tables {
  linkding_tags: TagRow & { id: Generated<number> };
}

export async function createTags({ schema }: Kysely<unknown>, dialect: Dialect): Promise<void> {
  await schema
    .createTable('linkding_tags')
    .addColumn('id', 'integer', dialect.serialKey)
    .addColumn('user_id', 'integer', (column) =>
      column.notNull().references('users.id').onDelete('cascade'),
    )
    .addColumn('key', 'text', (column) => column.notNull())
    .addColumn('name', 'text', (column) => column.notNull())
    .addColumn('created', 'bigint', (column) => column.notNull())
    .addColumn('is_kept', 'boolean', (column) => column.notNull())
    .addUniqueConstraint('linkding_tags_key', ['user_id', 'key'])
    .execute();
}

/** In linkding a tag is a thing with an id. Here it gets one when a client first sees it. */
class NumberedTags extends Service {
  async of(user: User) {
    const used = await this.site.instanceOf(Bookmarks).tagsOf(user, linkdingTags);
    const words = new Map(used.map(({ word }) => [tagKey(word), word]));
    const numbered = new Set((await this.#rowsOf(user)).map((row) => row.key));
    const unnumbered = used.filter(({ word }) => !numbered.has(tagKey(word)));
    await this.#insert(unnumbered.map(({ word, firstUsed }) => toRow(user, word, firstUsed)));

    const rows = (await this.#rowsOf(user)).filter((row) => row.is_kept || words.has(row.key));
    return rows.map(({ id, key, name, created: time }) => ({
      id,
      name: words.get(key) ?? name,
      date_added: isoTime(time),
    }));
  }

  async add(user: User, word: string) {
    const row = { ...toRow(user, word, now()), is_kept: true };
    const { id } = await this.#query
      .insertInto('linkding_tags')
      .values(row)
      .onConflict((conflict) => conflict.columns(['user_id', 'key']).doUpdateSet({ is_kept: true }))
      .returning('id')
      .executeTakeFirstOrThrow();
    return (await this.of(user)).find((tag) => tag.id === id);
  }

  get #query() {
    return this.site.db.query<Tables>();
  }

  #rowsOf({ id }: User) {
    const rows = this.#query.selectFrom('linkding_tags').selectAll();
    return rows.where('user_id', '=', id).orderBy('id').execute();
  }

  async #insert(rows: TagRow[]): Promise<void> {
    for (const batch of inBatches(rows)) {
      await this.#query
        .insertInto('linkding_tags')
        .values(batch)
        .onConflict((conflict) => conflict.doNothing())
        .execute();
    }
  }
}

function toRow(user: User, name: string, time: number): TagRow {
  return { user_id: user.id, key: tagKey(name), name, created: time, is_kept: false };
}

const tagsOf = (app: App) => app.site.instanceOf(NumberedTags).of(app.loggedInUser);

export async function listTags(app: App) {
  const tags = await tagsOf(app);
  const { offset, limit } = requestedPage(app);
  return sendPage(app, tags.length, tags.slice(offset, offset + limit));
}

export async function getTag(app: App) {
  const tag = (await tagsOf(app)).find(({ id }) => id === app.numberParam('id'));
  return tag ? app.json(tag) : notFound();
}

export async function createTag(app: App) {
  const sent = readBody(app, newTag);
  if (failed(sent)) return sent;
  const name = toWord(sent.name.toWellFormed().replace(/\p{Cc}/gu, '-'));
  const fault = checkTag({ name, value: null });
  if (fault) return fault.forField('name');
  return created(app, await app.site.instanceOf(NumberedTags).add(app.loggedInUser, name));
}
