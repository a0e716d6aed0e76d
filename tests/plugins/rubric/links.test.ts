import { canonicalUri } from 'rubric-cms/plugins/rubric';

test.each([
  [
    'HTTP://Example.COM:80/A/../b/./c?Z=1&a=%7e%2f#Frag',
    'http://example.com/A/../b/./c?Z=1&a=~%2F#Frag',
  ],
  ['http://example.org', 'http://example.org/'],
  ['http://example.org#top', 'http://example.org/#top'],
  ['https://example.org:443/a b', 'https://example.org/a%20b'],
  ['http://example.org/é', 'http://example.org/%C3%A9'],
  ['http://bücher.example.org/', 'http://xn--bcher-kva.example.org/'],
  ['http://example.org/%41%e6%9d%b1', 'http://example.org/A%E6%9D%B1'],
  ['http://example.org/a|b{c}^[d]', 'http://example.org/a%7Cb%7Bc%7D%5E%5Bd%5D'],
  ['  http://example.org/"<x>" ', 'http://example.org/%22%3Cx%3E%22'],
  ['MAILTO:Someone@Example.org', 'mailto:Someone@Example.org'],
])('%s becomes %s', (input, stored) => {
  expect(canonicalUri(input)).toBe(stored);
  expect(canonicalUri(stored)).toBe(stored);
});

test.each([
  'http://example.org?x',
  'http://example.org/100%',
  "http://example.org/it's",
  'http://example.org/empty?#',
  'http://User:Pw@example.org:8080/x/',
  'http://[::1]:8080/',
  'https://my_page.example.org/',
  'http://printer:631/',
  'example.org/noscheme',
])('%s stays as it is', (uri) => {
  expect(canonicalUri(uri)).toBe(uri);
});
