import assert from 'node:assert/strict';
import { after, test } from 'node:test';
import { createTestSite } from 'rubric-cms/testing';

const site = await createTestSite({
  plugins: [import.meta.dirname],
  config: { reading_time_words_per_minute: 100 },
});
after(() => site.close());

test('an entry says how long it takes to read', async () => {
  const ada = await site.as('ada');
  await ada.post('/post', { title: 'An essay', body: 'word '.repeat(250) });

  assert.match((await ada.get('/entry/1')).text, /3 minutes to read/);
  assert.ok(site.fired.includes('template_param.entry'));

  const german = await ada.get('/entry/1', { headers: { 'accept-language': 'de' } });
  assert.match(german.text, /3 Minuten Lesezeit/);
});
