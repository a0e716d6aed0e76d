import * as fc from 'fast-check';
import { sanitizeIfSimple } from '../../../core/publishing/simple-html.ts';
import { sanitizeHtml } from '../../../core/text-filters/sanitize.ts';

const NAMES = 'p h1 h3 ul ol li blockquote pre code em strong s'.split(' ');
const ADDRESSES = [
  'https://a.test',
  'http://a.test/x?y=1#z',
  'https://a.test/?a=1&amp;b=2',
  'javascript:x',
  'https://a.test/" id="x',
];
const ODDITIES = [
  '<',
  '>',
  '&',
  '&#60;',
  '&copy;',
  '</p>',
  '<p>',
  '<script>',
  '<P>',
  '<p id="x">',
  '<!--',
  '</br>',
];

const { content } = fc.letrec((tie) => ({
  content: fc.array(tie('node'), { maxLength: 3 }).map((nodes) => nodes.join('')),
  node: fc.oneof(
    { maxDepth: 4 },
    {
      weight: 6,
      arbitrary: fc.constantFrom(
        'word',
        ' "\'\r\n\0é😀',
        '&amp;',
        '&lt;',
        '&gt;',
        '&quot;',
        'lt;',
        '<br>',
        '<hr>',
      ),
    },
    { weight: 1, arbitrary: fc.constantFrom(...ODDITIES) },
    {
      weight: 8,
      arbitrary: fc
        .tuple(fc.constantFrom(...NAMES), tie('content'))
        .map(([name, inner]) => `<${name}>${inner}</${name}>`),
    },
    {
      weight: 2,
      arbitrary: fc
        .tuple(fc.constantFrom(...ADDRESSES), tie('content'))
        .map(([href, inner]) => `<a href="${href}">${inner}</a>`),
    },
  ),
}));

test('simple HTML comes out exactly as the sanitizer gives it, and any other is left to the sanitizer', async () => {
  const samples = await fc.sample(content, { seed: 1, numRuns: Number(process.env.RUNS ?? 3000) });
  const accepted = samples.filter((html) => sanitizeIfSimple(html) !== undefined);
  expect(accepted.filter((html) => sanitizeIfSimple(html) !== sanitizeHtml(html))).toEqual([]);
  expect(accepted.filter((html) => /<\w+><\w/.test(html)).length).toBeGreaterThan(100);
});
