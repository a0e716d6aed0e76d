import sanitize from 'sanitize-html';
import { convertLineBreaks } from './line-breaks.ts';

/** The parser's time for each tag grows with the number that are open. */
const MAX_OPEN_TAGS = 1000;

const options: sanitize.IOptions = {
  allowedTags: [...sanitize.defaults.allowedTags, 'img', 'del', 'ins', 'details', 'summary'].filter(
    (tag) => !['main', 'nav'].includes(tag),
  ),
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
  transformTags: { a: sanitize.simpleTransform('a', { rel: 'noreferrer' }) },
  nestingLimit: 100,
};

/** Keeps text markup, links and images. Drops scripts, styles, forms, frames and ids. */
export function sanitizeHtml(html: string): string {
  let open = 0;
  const onOpenTag = () => {
    open += 1;
    if (open > MAX_OPEN_TAGS) throw new RangeError('Too many tags are open.');
  };
  const onCloseTag = () => {
    open -= 1;
  };
  try {
    return sanitize(html, { ...options, onOpenTag, onCloseTag });
  } catch (error) {
    if (open > MAX_OPEN_TAGS) return convertLineBreaks(html);
    throw error;
  }
}
