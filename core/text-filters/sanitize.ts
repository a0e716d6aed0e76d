import sanitize from 'sanitize-html';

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
  return sanitize(html, options);
}
