import { createTestSite } from 'rubric-cms/testing';
import { addEntry } from '../../support/sites.ts';

let site;
beforeAll(async () => {
  site = await createTestSite();
});
afterAll(() => site.close());

const format = (text) => site.rubric.textFilters.apply(text, ['markdown']).trim();

test.each([
  ['*a* ~~b~~ `<c>`', '<p><em>a</em> <s>b</s> <code>&lt;c&gt;</code></p>'],
  [
    'https://example.org/',
    '<p><a href="https://example.org/" rel="noreferrer">https://example.org/</a></p>',
  ],
  ['```js\nx\n```', '<pre><code class="language-js">x\n</code></pre>'],
])('%j is formatted', (text, html) => {
  expect(format(text)).toBe(html);
});

test('a table keeps its alignment', () => {
  expect(format('| a |\n|--:|\n| 1 |')).toContain('<td align="right">1</td>');
});

test.each([
  '<script>alert(1)</script>',
  '<img src=x onerror=alert(1)>',
  '<a href="javascript:alert(1)">x</a>',
  '<iframe src="//x.test"></iframe>',
  '<form action="/logout"><button>x</button></form>',
  '<p style="position:fixed" id="content">x</p>',
])('%s is made harmless', (text) => {
  expect(format(text)).not.toMatch(/script|onerror|iframe|form|style|id=/);
});

test('an entry chooses it with @markup', async () => {
  const { id } = await addEntry(site, 'ann', { body: '**bold**', tags: '@markup:markdown' });
  expect((await site.guest().get(`/entry/${id}`)).text).toContain('<strong>bold</strong>');
});
