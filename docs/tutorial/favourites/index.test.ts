import assert from 'node:assert/strict';
import { after, test } from 'node:test';
import { createTestSite } from 'rubric-cms/testing';

const site = await createTestSite({ plugins: [import.meta.dirname] });
after(() => site.close());

test('only the owner can make an entry a favourite', async () => {
  const [ada, bob] = [await site.as('ada'), await site.as('bob')];
  await ada.post('/post', { title: 'Tea' });
  assert.match((await ada.get('/')).text, /Make a favourite/);
  assert.match((await ada.get('/favourite?from=entry&id=1')).text, /Tea/);

  assert.equal((await bob.post('/favourite', { id: 1 })).status, 403);
  assert.equal((await ada.post('/?__mode=favourite&id=1')).status, 302);
  assert.match((await bob.get('/tag/favourite')).text, /Tea/);
});
