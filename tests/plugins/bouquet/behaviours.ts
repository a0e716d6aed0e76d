// What must be the same in SQLite and in PostgreSQL.

import { textOf } from '../../support/markup.ts';
import { LONG_NOTE } from './databases.ts';
import { csvAt, open, searchPath } from './screens.ts';

/** `context` gives a site with the plugin `wines`, and an administrator's client. */
export function describeWines(context) {
  const path = (...search) => searchPath('/bouquet/wines', ...search);
  const search = (...args) => open(context().admin, path(...args));

  describe('the wine database', () => {
    test('has a menu of its tables, in the administration menu', async () => {
      const menu = await (await open(context().admin, '/admin')).follow('Wines');
      expect(menu.tables).toEqual(['grape', 'vineyard', 'wine', 'wine_maker']);
    });

    test('has a field for every column, the primary key too', async () => {
      expect((await search('vineyard')).fields).toEqual(
        ['id', 'name', 'postal_code'].map((name) => `where.${name}`),
      );
    });

    test.each([
      ['grape', { name: 'S%' }, ['1', '2', '4']],
      ['grape', { name: 'shiraz' }, ['1']],
      ['grape', { name: 'SÉM%' }, ['2']],
      ['grape', { name: 'S_millon' }, ['2']],
      ['grape', { name: 'Shir' }, []],
      ['grape', { id: '3', name: '' }, ['3']],
      ['grape', { id: 'three' }, []],
      ['grape', { id: '99999999999999999999' }, []],
      ['wine', { id: '10_', vintage: '1991' }, ['101', '108']],
      ['wine', { name: 'old%', vintage: '2004' }, ['1']],
      ['wine', { name: '"old block"' }, ['4']],
      ['wine', { price: '12' }, ['2']],
      ['wine', { price: '-3.250' }, ['3']],
      ['wine', { vintage: 'NULL' }, ['4']],
      ['wine', { comment: '""' }, ['4']],
      ['wine', { comment: '%\\%%' }, ['3']],
      ['wine', { comment: '\\' }, []],
      ['wine_maker', { name: "O'Hara" }, ['2']],
      ['grape', { name: "x' or '1'='1" }, []],
      ['grape', { id: '1 or 1=1' }, []],
      ['grape', { name: "'; drop table grape; --" }, []],
    ])('in %s, %j finds the rows %j', async (table, values, ids) => {
      const page = await search(table, values);
      expect([page.status, page.column('id')]).toEqual([200, ids]);
    });

    test('escapes values, in the results and in the form', async () => {
      const page = await search('wine', { comment: '<script>%' });
      expect(page.column('comment')).toEqual(['<script>alert(1)</script>']);
      expect(page.text).not.toContain('<script>');
    });

    test('pages both ways through a sorted search, and shows each row once', async () => {
      const first = await search('wine', { name: 'Cuv%' }, { sort: 'vintage' });
      const second = await first.follow('Next');
      const third = await second.follow('Next');
      const pages = [first, second, third];
      const vintages = pages.flatMap((page) => page.column('vintage'));
      expect(first.summary).toBe('60 rows');
      expect(new Set(pages.flatMap((page) => page.column('id'))).size).toBe(60);
      expect(vintages).toEqual(vintages.toSorted());
      expect((await third.follow('Previous')).rows).toEqual(second.rows);
    });

    test('shows the last page for one beyond the end', async () => {
      expect((await search('wine', {}, { page: '999999999999999' })).rows).toHaveLength(14);
    });

    test('sorts by a heading, then the other way, with numbers by size and NULL last', async () => {
      const ascending = await (await search('wine', { id: '_' })).follow('price');
      expect(ascending.column('id')).toEqual(['3', '2', '1', '4']);
      expect((await ascending.follow('price')).column('id')).toEqual(['1', '2', '3', '4']);
    });

    test('links along foreign keys, in both directions', async () => {
      const grape = await (await search('wine', { id: '3' })).follow('2', 'td');
      expect(grape.rows).toEqual([['2', 'Sémillon']]);
      expect((await grape.follow('wine', 'td')).column('name')).toEqual(['Morning Gold']);
      const maker = await (await search('wine_maker', { id: '1' })).follow('wine', 'td');
      expect(maker.column('id')).toEqual(['1', '2']);
    });

    test('downloads every match as CSV, with formulas disarmed and numbers intact', async () => {
      const rows = await csvAt(context().admin, path('wine', {}, { page: '2' }));
      expect(rows).toHaveLength(65);
      expect(rows[2].at(-1)).toBe("'=1+1");
      expect(rows[3]).toEqual(['3', 'Morning Gold', '2004', '-3.25', '2', '1', '2', '100% pure']);
    });

    test('neither shows, searches nor sorts by secrets', async () => {
      expect((await search('wine_maker')).headings).toEqual(['id', 'name']);
      expect((await csvAt(context().admin, path('wine_maker')))[1]).toEqual(['1', 'Stone Press']);
      expect((await search('wine_maker', { password: 'h%' })).status).toBe(400);
      expect((await search('wine_maker', {}, { sort: 'apiKey' })).status).toBe(400);
      expect((await search('sessions')).status).toBe(404);
    });

    test.each([
      [{ 'name" or 1=1 --': 'x' }, {}, '“grape” has no column “name" or 1=1 --”.'],
      [{}, { sort: '(select 1)' }, '“grape” has no column “(select 1)”.'],
      [{}, { format: 'xls' }, 'There is no format “xls”.'],
    ])('refuses %j %j, and keeps the form', async (values, more, message) => {
      const page = await search('grape', { id: '42', ...values }, more);
      expect([page.status, page.alert]).toEqual([400, message]);
      expect(page.text).toContain('name="where.id" value="42"');
    });
  });
}

/** `context` gives a site with the plugin `odd`, and an administrator's client. */
export function describeOddSchema(context) {
  const path = (...search) => searchPath('/bouquet/odd', ...search);
  const search = (...args) => open(context().admin, path(...args));

  describe('an odd schema', () => {
    test('opens every table from the menu', async () => {
      const menu = await open(context().admin, '/bouquet/odd');
      expect(menu.tables).toEqual(expect.arrayContaining(['../..', 'Index', 'index!', 'totals']));
      for (const table of menu.tables.filter((name) => name !== 'endless')) {
        expect([table, (await menu.follow(table)).status]).toEqual([table, 200]);
      }
    });

    test.each([
      ['order', { select: '2', 'group by': 'a%' }, [['2', 'a_%', 'third', 'z', 'r']]],
      ['order', { 'it\'s "so"': 'sec%', 'a.b?$1': 'y' }, [['1', 'abc', 'second', 'y', 'q']]],
      ['order', { ['__proto__']: 'q' }, [['1', 'abc', 'second', 'y', 'q']]],
      ['line items', { note: 'C:\\w%' }, [['1', 'abc', 'C:\\wine']]],
      ['line items', { note: 'null' }, [['NULL', 'NULL', 'NULL']]],
      ['line items', { note: 'NULL' }, []],
      ['вино', { 名前: 'кагор' }, [['Кагор', '1999']]],
      ['вино', { 名前: '_ワイン', سنة: '2001' }, [['赤ワイン', '2001']]],
      ['вино', { 名前: '"007"' }, [['007', '7']]],
      ['totals', { total: '2' }, [['a_%', '2']]],
      ['totals', { total: '"2"' }, [['a_%', '2']]],
      ['extremes', { id: '9223372036854775806' }, [['9223372036854775806', 'NULL', '@cmd']]],
      ['extremes', { bytes: '0x00FF%' }, [['9223372036854775807', '0x00ff10', LONG_NOTE]]],
      ['extremes', { bytes: '"0x00ff10"' }, [['9223372036854775807', '0x00ff10', LONG_NOTE]]],
    ])('in %s, %j finds its rows', async (table, values, rows) => {
      const page = await search(table, values);
      expect([page.status, page.rows]).toEqual([200, rows]);
    });

    test('tells an empty table from a search that finds nothing', async () => {
      expect((await search('2024 sales')).text).toContain('This table has no rows');
      expect((await search('totals', { total: '99' })).text).toContain('No row matches.');
    });

    test('follows a composite key exactly, whatever wildcards and case it has', async () => {
      const order = await (await search('line items', { note: 'one' })).follow('a_%', 'td');
      expect(order.rows).toEqual([['1', 'a_%', 'first', 'x', 'p']]);
      expect((await order.follow('line items', 'td')).column('note')).toEqual(['one', 'one']);
    });

    test('cuts a long value in a list, and links to the whole', async () => {
      const list = await search('extremes');
      expect(list.text).not.toContain('END');
      expect((await list.follow('Show more')).column('note')).toEqual([LONG_NOTE]);
    });

    test('keeps 64-bit integers, bytes and long values whole in CSV', async () => {
      expect(await csvAt(context().admin, path('extremes'))).toEqual([
        ['id', 'bytes', 'note'],
        ['-9223372036854775808', '', "'-2+3"],
        ['9223372036854775806', '', "'@cmd"],
        ['9223372036854775807', '0x00ff10', LONG_NOTE],
      ]);
    });

    test('names a download after its table, in any script', async () => {
      const { headers } = await search('вино', {}, { format: 'csv' });
      expect(headers['content-disposition']).toBe(
        `attachment; filename="____.csv"; filename*=UTF-8''${encodeURIComponent('вино')}.csv`,
      );
    });

    test('lets no view show a secret, even under another name', async () => {
      expect((await search('logins')).rows).toEqual([['ada']]);
      expect((await search('disguise')).status).toBe(404);
      expect((await search('disguise_again')).status).toBe(404);
    });

    test('stops an endless search, serves other pages meanwhile, and searches on', async () => {
      const { site, admin } = context();
      const limits = (seconds) => ({
        bouquet_time_limit: seconds,
        bouquet_download_time_limit: seconds,
      });
      const setLimits = (seconds) =>
        site.rubric.run(() => site.rubric.storedSettings.save(limits(seconds)));
      await setLimits(1.5);
      const finished = [];
      const searches = [{}, { format: 'csv' }].map((more) =>
        search('endless', { n: '0' }, more).finally(() => finished.push('search')),
      );
      while (!(await site.activity()).some((line) => line.includes('“endless”'))) {
        await new Promise(setImmediate);
      }
      for (let turn = 0; turn < 3; turn += 1) finished.push((await admin.get('/healthz')).status);

      for (const page of await Promise.all(searches)) {
        expect(page.status).toBe(503);
        expect(textOf(page.text)).toContain('did not answer within 1.5 seconds');
      }
      expect(finished).toEqual([200, 200, 200, 'search', 'search']);
      await setLimits(undefined);
      expect((await search('totals')).summary).toBe('3 rows');
    });
  });
}
