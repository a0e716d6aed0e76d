import assert from 'node:assert/strict';
import { after, test } from 'node:test';
import { createTestSite } from 'rubric-cms/testing';

const site = await createTestSite({ plugins: [import.meta.dirname] });
after(() => site.close());

test('the post form offers the filter, and the entry uses it', async () => {
  const ada = await site.as('ada');
  assert.match((await ada.get('/post')).text, /Shouting/);
  await ada.post('/post', { title: 'News', body: 'tea <3', markup: 'shout' });
  assert.match((await ada.get('/entry/1')).text, /<strong>TEA &lt;3<\/strong>/);
});
