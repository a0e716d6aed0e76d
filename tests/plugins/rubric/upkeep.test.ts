import { Entries, formatTags } from 'rubric-cms/plugins/rubric';
import { createTestSite } from 'rubric-cms/testing';
import { alertOf, fieldOf, textOf } from '../../support/markup.ts';
import { addEntry, listing, titlesAt, withPlugin } from '../../support/sites.ts';
import { clockForEachTest } from './clock.ts';

const passDays = clockForEachTest();

let site;
let users = 0;
beforeAll(async () => {
  site = await createTestSite(
    withPlugin(
      (plugin) => {
        plugin.addCallback('pre_save.entry', 5, (callback, { previous }) =>
          previous?.title === 'Locked' ? callback.error('It is locked.') : undefined,
        );
        plugin.addCallback('pre_remove.entry', 5, (callback, { object }) =>
          object.title === 'Kept' ? callback.error('It is kept.') : undefined,
        );
      },
      { config: { private_tag: 'secret' } },
    ),
  );
});
afterAll(() => site.close());

/** A new user with these entries. A string stands for an entry with those tags. */
async function userWith(...entries) {
  users += 1;
  const name = `user${users}`;
  const ids = [];
  for (const entry of entries) {
    ids.push((await addEntry(site, name, typeof entry === 'string' ? { tags: entry } : entry)).id);
  }
  const client = await site.as(name);
  const user = await site.user(name);
  return {
    name,
    ids,
    client,
    tags: async () =>
      (await site.rubric.instanceOf(Entries).getMany(ids, user)).map((entry) =>
        formatTags(entry.tags),
      ),
    bulk: (action_name, fields) =>
      client.post('/itemset_action', { _type: 'entry', action_name, id: ids, ...fields }),
    trash: async () =>
      [...(await client.get('/trash')).text.matchAll(/<h2 dir="auto">(.*?)</g)].map(
        (match) => match[1],
      ),
  };
}

describe('tag upkeep', () => {
  test('renaming keeps values and order, reaches hidden entries, and leaves other users alone', async () => {
    const ann = await userWith(
      'a Rate:5 b',
      'rate @nolist',
      { tags: 'rate', status: 'draft' },
      'rate/x',
    );
    const ben = await userWith('rate');
    await ann.client.post('/tags/edit', { tag: 'RATE', name: 'my score' });
    expect(await ann.tags()).toEqual([
      'a "my score":5 b',
      '"my score" @nolist',
      '"my score"',
      'rate/x',
    ]);
    expect(await ben.tags()).toEqual(['rate']);
    expect(textOf((await ann.client.get('/tags')).text)).toContain('3 entries were changed.');
  });

  test('merging leaves one tag, with the target’s value if it has one', async () => {
    const { client, tags } = await userWith(
      'js javascript',
      'js:1 javascript:2',
      'js:1 javascript',
      'ecma',
    );
    await client.post('/tags/edit', { tag: ['js', 'ecma'], name: 'javascript' });
    expect(await tags()).toEqual(['javascript', 'javascript:2', 'javascript:1', 'javascript']);
  });

  test('nested tags follow on request, and a change of case is a change', async () => {
    const { client, tags } = await userWith('lang Lang/Perl language', 'old/a old', 'perl');
    await client.post('/tags/edit', { tag: 'lang', name: 'code/lang', nested: 1 });
    await client.post('/tags/edit', { tag: 'old', delete: 1, nested: 1 });
    await client.post('/tags/edit', { tag: 'perl', name: 'Perl' });
    expect(await tags()).toEqual(['code/lang code/lang/Perl language', '', 'Perl']);
  });

  test.each([
    [{ tag: '@private', name: 'x' }, 'The tag “@private” is reserved.'],
    [{ tag: '@Private', delete: 1 }, 'The tag “@Private” is reserved.'],
    [{ tag: 'a', name: '@nolist' }, 'The tag “@nolist” is reserved.'],
    [{ tag: 'a', name: ' ' }, 'A tag needs a name.'],
    [{ tag: 'a', name: 'x'.repeat(256) }, expect.stringContaining('longer than 255')],
  ])('%j is refused', async (fields, message) => {
    const { client, tags } = await userWith('a @private');
    const refused = await client.post('/tags/edit', fields);
    expect([refused.status, alertOf(refused), await tags()]).toEqual([
      400,
      message,
      ['a @private'],
    ]);
  });

  test('completion offers the user’s own tags, unlisted ones too, the most used first', async () => {
    await userWith('gamer');
    const { client } = await userWith(
      'GAME @private',
      'GAME "board games"',
      'GAME endgame @nolist',
      'x',
    );
    const { tags } = await listing(client, '/tags?containing=Gam');
    expect(tags.map(({ typed, count }) => [typed, count])).toEqual([
      ['GAME', 3],
      ['"board games"', 1],
      ['endgame', 1],
    ]);
    expect((await listing(client, '/tags?containing=@')).tags).toEqual([]);
  });
});

describe('bulk actions', () => {
  test.each([
    ['tag', 'new, n:2', 'a n:1', 'a n:2 new'],
    ['untag', 'A n:2 m:1', 'a n:1 m:1', 'n:1'],
    ['private', '', 'a', 'a @private'],
    ['public', '', 'a secret', 'a'],
    ['read', '', '@unread a', 'a'],
    ['unread', '', 'a', 'a @unread'],
    ['archive', '', 'a', 'a @archived'],
    ['unarchive', '', '@archived a', 'a'],
  ])('%s changes the selected entry alone', async (action, input, before, after) => {
    const { ids, bulk, tags } = await userWith(before, 'other');
    await bulk(action, { id: ids[0], itemset_action_input: input });
    expect(await tags()).toEqual([after, 'other']);
  });

  test('all results are the user’s own matches on every page, and log one line', async () => {
    const ben = await userWith('wanted');
    const ann = await userWith(...Array(60).fill('wanted'), 'other');
    const all_results = fieldOf(
      await ann.client.get('/tag/wanted?q=-nothing&per_page=2'),
      'all_results',
    );
    const logged = (await site.activity()).length;
    await ann.bulk('archive', { id: [], all_results });
    expect(await ann.tags()).toEqual([...Array(60).fill('wanted @archived'), 'other']);
    expect((await site.activity()).slice(logged)).toEqual(['60 entries were changed.']);

    for (const query of [`user=${ben.name}`, 'no_such=constraint']) {
      expect((await ann.bulk('delete', { all_results: query })).status).toBe(400);
    }
    expect([await ben.tags(), await ann.trash()]).toEqual([['wanted'], []]);
  });

  test('all results of the front page leave out the repeated links that it does not show', async () => {
    await userWith({ uri: 'https://twice.test/' });
    const { client, bulk, tags } = await userWith({ uri: 'https://twice.test/' }, '');
    await bulk('unread', { all_results: fieldOf(await client.get('/'), 'all_results') });
    expect(await tags()).toEqual(['', '@unread']);
  });

  test('an entry that is refused does not stop the others, and the user is told', async () => {
    const { bulk, tags } = await userWith({ title: 'Locked' }, '');
    const { status, text } = await bulk('unread');
    expect([status, await tags()]).toEqual([400, ['', '@unread']]);
    expect(text).toContain('1 entry was changed, and 1 could not be: It is locked.');
  });
});

describe('the trash', () => {
  test('hides an entry even from its owner, and undo brings back that deletion as it was', async () => {
    const { name, ids, client, bulk, trash, tags } = await userWith(
      { title: 'A', tags: 'gone @private' },
      { title: 'B', tags: 'gone' },
      { title: 'C' },
    );
    await client.post(`/delete/${ids[2]}`);
    site.fired.length = 0;
    await bulk('delete', { id: ids.slice(0, 2) });
    expect(site.fired.filter((point) => /^post_.*entry/.test(point))).toEqual([
      'post_save.entry',
      'post_save.entry',
    ]);

    const deletion = fieldOf(await client.get('/'), 'deletion');
    expect(fieldOf(await client.get('/'), 'deletion')).toBeUndefined();
    expect(await listing(client, `/~${name}`)).toMatchObject({ count: 0, entries: [] });
    expect((await client.get(`/entry/${ids[0]}`)).status).toBe(404);
    expect((await listing(client, '/tags')).tags).toEqual([]);
    expect(
      (await site.command(['export', '--user', name, '--format', 'json'])).stdout,
    ).not.toContain('gone');

    await client.post('/trash/restore', { deletion });
    expect([await tags(), await trash()]).toEqual([['gone @private', 'gone'], ['C']]);
    expect(await titlesAt(site.guest(), '/tag/gone')).toEqual(['B']);
  });

  test('is its owner’s alone', async () => {
    const ann = await userWith({ title: 'Mine' });
    const ben = await userWith();
    await ann.bulk('delete');
    const fields = [
      { id: ann.ids[0] },
      { deletion: fieldOf(await ann.client.get('/'), 'deletion') },
    ];
    for (const each of fields)
      expect((await ben.client.post('/trash/restore', each)).status).toBe(404);
    expect((await ben.client.post('/trash/remove', fields[0])).status).toBe(404);
    await ben.client.post('/trash/empty');
    expect([await ann.trash(), await ben.trash()]).toEqual([['Mine'], []]);
  });

  test('lets a link be saved again, and still gives the old entry back', async () => {
    const uri = 'https://again.test/';
    const { name, ids, client, bulk } = await userWith({ uri, title: 'Old' });
    await bulk('delete');
    await client.post('/post', { uri, title: 'New' });
    await client.post('/trash/restore', { id: ids[0] });
    expect(await titlesAt(client, `/~${name}`)).toEqual(['New', 'Old']);
  });

  test('cannot be reached by typing its tag, and takes an entry with the most tags allowed', async () => {
    const { client, bulk, trash } = await userWith(
      Array.from({ length: 200 }, (_, n) => `t${n}`).join(' '),
    );
    expect(alertOf(await client.post('/post', { title: 'X', tags: '@Trashed' }))).toBe(
      'The tag “@trashed” is reserved.',
    );
    await bulk('delete');
    expect(await trash()).toEqual(['Untitled']);
  });

  test('goes with its user', async () => {
    const { name, bulk } = await userWith('a');
    await bulk('delete');
    expect(await site.command(['user', 'remove', name])).toMatchObject({ code: 0 });
  });

  test('is emptied after 30 days, of all but what a plugin keeps', async () => {
    const { name, ids, bulk } = await userWith(
      { title: 'Old' },
      { title: 'Kept' },
      { title: 'Recent' },
      { title: 'Live' },
    );
    const remaining = async () => {
      await site.rubric.run(() => site.rubric.tasks.run(['expire_trash']));
      return textOf((await (await site.as(name)).get('/trash')).text).match(/Old|Kept|Recent/g);
    };
    await bulk('delete', { id: ids.slice(0, 2) });
    passDays(29.9);
    await (await site.as(name)).post(`/delete/${ids[2]}`);
    expect(await remaining()).toEqual(['Recent', 'Kept', 'Old']);
    passDays(0.2);
    expect(await remaining()).toEqual(['Recent', 'Kept']);
    expect(await titlesAt(site.guest(), `/~${name}`)).toEqual(['Live']);
  });
});
