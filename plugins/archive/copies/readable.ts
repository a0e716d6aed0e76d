// Runs in a process of its own, because finding the article in a large page takes seconds.

import { Readability } from '@mozilla/readability';
import { decodeHTML } from 'entities/decode';
import { parseHTML } from 'linkedom';
import type { FetchedPage } from 'rubric-cms/plugins/rubric';
import sanitize from 'sanitize-html';

export interface Readable {
  /** Text markup and links. Nothing in it loads anything. */
  html: string;
  text: string;
}

const INLINE_TAGS =
  /<\/?(?:a|abbr|b|bd[io]|cite|code|del|em|i|ins|kbd|mark|q|ruby|s|small|span|strong|su[bp]|u|wbr)\b[^>]*>/g;

function sanitized(html: string, base: string): string {
  return sanitize(html, {
    allowedTags: [...sanitize.defaults.allowedTags, 'del', 'ins'].filter(
      (tag) => !['main', 'nav'].includes(tag),
    ),
    allowedAttributes: {
      '*': ['lang', 'dir'],
      a: ['href', 'rel'],
      ol: ['start'],
      td: ['colspan', 'rowspan'],
      th: ['colspan', 'rowspan', 'scope'],
    },
    allowedSchemes: ['http', 'https', 'mailto'],
    transformTags: {
      a: (tagName, { href }) => {
        const target = href === undefined ? null : URL.parse(href, base);
        const attribs: sanitize.Attributes = target ? { href: target.href, rel: 'noreferrer' } : {};
        return { tagName, attribs };
      },
      h1: 'h2',
    },
  });
}

export function onRequest({ html, url }: FetchedPage): Readable {
  const document = documentOf(html);
  const base = URL.parse(
    document.querySelector('base[href]')?.getAttribute('href') ?? '',
    url,
  )?.href;
  for (const image of document.querySelectorAll('img')) {
    const description = image.getAttribute('alt')?.trim();
    image.replaceWith(description ? ` [${description}] ` : '');
  }
  const content = sanitized(new Readability(document).parse()?.content ?? '', base ?? url);
  // The sanitizer escapes every `<` and `>` that is not part of a tag, so this finds exactly the tags.
  const text = decodeHTML(content.replace(INLINE_TAGS, '').replace(/<[^>]*>/g, ' '));
  return { html: content, text: text.replace(/\s+/g, ' ').trim() };
}

/** HTML may leave out its `html` and `body` tags. Browsers add them, but this parser does not. */
function documentOf(html: string) {
  const { document } = parseHTML(html);
  if (document.querySelector('html > body')) return document;
  const inner = html.replace(/<\/?(?:!doctype|html|head|body)\b[^<>]*>/gi, '');
  const completed = parseHTML(`<html><head></head><body>${inner}</body></html>`).document;
  for (const title of completed.querySelectorAll('title')) completed.head.append(title);
  return completed;
}
