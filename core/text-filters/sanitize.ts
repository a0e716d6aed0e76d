import type { IOptions } from 'sanitize-html';
import { lazyPackage } from '../loading/lazy-package.ts';
import { convertLineBreaks } from './line-breaks.ts';

const sanitizer = lazyPackage<typeof import('sanitize-html')>('sanitize-html', import.meta);

/** The parser's time for each tag grows with the number that are open. */
const MAX_OPEN_TAGS = 1000;

const MORE_TAGS = ['img', 'del', 'ins', 'details', 'summary'];
const LANDMARKS = ['main', 'nav'];

const options: IOptions = {
  allowedAttributes: {
    '*': ['lang', 'dir', 'title'],
    a: ['href', 'rel'],
    img: ['src', 'alt', 'width', 'height'],
    ol: ['start'],
    td: ['colspan', 'rowspan', 'align'],
    th: ['colspan', 'rowspan', 'align', 'scope'],
  },
  allowedClasses: { code: ['language-*'] },
  allowedSchemes: ['http', 'https', 'ftp', 'mailto'],
  transformTags: {
    a: (tagName, attribs) => ({ tagName, attribs: { ...attribs, rel: 'noreferrer' } }),
  },
  nestingLimit: 100,
};

/** Keeps text markup, links and images. Drops scripts, styles, forms, frames and ids. */
export function sanitizeHtml(html: string): string {
  const sanitize = sanitizer();
  const allowedTags = [...sanitize.defaults.allowedTags, ...MORE_TAGS].filter(
    (tag) => !LANDMARKS.includes(tag),
  );
  let open = 0;
  const onOpenTag = () => {
    open += 1;
    if (open > MAX_OPEN_TAGS) throw new RangeError('Too many tags are open.');
  };
  const onCloseTag = () => {
    open -= 1;
  };
  try {
    return sanitize(html, { ...options, allowedTags, onOpenTag, onCloseTag });
  } catch (error) {
    if (open > MAX_OPEN_TAGS) return convertLineBreaks(html);
    throw error;
  }
}
