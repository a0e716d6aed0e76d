import { defineEntity, failure, p, sql } from 'rubric-cms';
import { migrate } from '../../../core/storage/migrations.ts';
import { sitesForEachTest, withPlugin } from '../../support/sites.ts';

const createSite = sitesForEachTest();

const Note = defineEntity({
  name: 'Note',
  tableName: 'notes',
  properties: { id: p.integer().primary(), text: p.string() },
});
const createNotes = (db, dialect) =>
  db.schema
    .createTable('notes')
    .addColumn('id', 'integer', dialect.serialKey)
    .addColumn('text', 'text')
    .execute();
const addNote = (text) => (db) => sql`insert into notes (text) values (${text})`.execute(db);

async function siteWithNotes() {
  const site = await createSite(
    withPlugin(() => {}, {}, { entities: [Note], migrations: [createNotes] }),
  );
  const { db } = site.rubric;
  const add = (text) => db.em().insert(Note, { text });
  const texts = async () => (await db.em().findAll(Note)).map((note) => note.text);
  return { site, db, add, texts };
}

test('a plugin’s entity works on the table that its migration made', async () => {
  const { site, db, texts } = await siteWithNotes();
  const em = db.em();
  em.create(Note, { text: "it's ? here" });
  await em.flush();
  expect([await texts(), await site.rubric.schemaVersion('probe')]).toEqual([["it's ? here"], 1]);
});

test('every entity’s columns exist', async () => {
  const { db } = await siteWithNotes();
  const entities = [...db.em().getMetadata().getAll().values()];
  expect(entities.length).toBeGreaterThan(5);
  for (const entity of entities)
    await db
      .em()
      .count(entity.class)
      .then(() => db.em().findAll(entity.class, { limit: 1 }));
});

test('only new migrations run, all or none, and a newer schema is refused', async () => {
  const { db, texts } = await siteWithNotes();
  const broken = () => Promise.reject(new Error('broken'));
  await expect(migrate(db, 'probe', [createNotes, addNote('lost'), broken])).rejects.toThrow(
    'broken',
  );
  await migrate(db, 'probe', [createNotes, addNote('once')]);
  await migrate(db, 'probe', [createNotes, addNote('once')]);
  expect(await texts()).toEqual(['once']);
  await expect(migrate(db, 'probe', [createNotes])).rejects.toThrow(
    'schema version 2 of “probe”, but this program knows only 1',
  );
});

test('a transaction that returns a failure rolls back, and an inner one rolls back alone', async () => {
  const { db, add, texts } = await siteWithNotes();
  const effects = [];
  const write = (text, result) =>
    db.transaction(async () => {
      await add(text);
      await db.afterCommit(() => effects.push(text));
      return result;
    });
  await db.transaction(async () => {
    await write('kept');
    expect((await write('dropped', failure('No.'))).message).toBe('No.');
    expect(effects).toEqual([]);
  });
  expect([await texts(), effects]).toEqual([['kept'], ['kept']]);
});

test('another request neither joins nor sees a transaction', async () => {
  const { site, db, add, texts } = await siteWithNotes();
  let other;
  await db.transaction(async () => {
    await add('dropped');
    other = site.rubric.run(() => add('other').then(texts));
    await new Promise(setImmediate);
    return failure('No.');
  });
  expect(await other).toEqual(['other']);
});
