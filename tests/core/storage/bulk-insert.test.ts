import { insertAll, sql } from 'rubric-cms';
import { sitesForEachTest } from '../../support/sites.ts';

const createSite = sitesForEachTest();

async function table() {
  const { db } = (await createSite()).rubric;
  await db.rows(sql`create table "odd ""name" (id integer primary key, "order" text)`);
  return {
    insert: (rows, options) => db.transaction(() => insertAll(db, 'odd "name', rows, options)),
    read: () => db.rows(sql`select * from "odd ""name" order by id`),
  };
}

test.each([0, 1, 50, 137])('%i rows are stored as they are', async (length) => {
  const { insert, read } = await table();
  const rows = Array.from({ length }, (_, id) => ({ id, order: id % 5 ? `'${id}? $1` : null }));
  await insert(rows);
  expect(await read()).toEqual(rows);
});

test('a row with a stored key is refused, unless it is to replace the other', async () => {
  const { insert, read } = await table();
  await insert([{ id: 1, order: 'old' }]);
  const rows = [
    { id: 1, order: 'new' },
    { order: 'other', id: 2 },
  ];
  await expect(insert(rows)).rejects.toThrow(/unique/i);
  await insert(rows, { replacingBy: ['id'] });
  await insert([{ id: 1 }], { replacingBy: ['id'] });
  expect(await read()).toEqual(rows);
});
