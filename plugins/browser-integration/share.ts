import type { App, RunMode } from 'rubric-cms';

const LINK = /https?:\/\/[^\s<>"]+/i;

/** The punctuation of a sentence is not part of the link in it, but a link's own parenthesis is. */
function firstLink(text: string): string | undefined {
  const link = LINK.exec(text)?.[0].replace(/[.,;:!?'’”]{1,5}$/, '');
  return link?.includes('(') ? link : link?.replace(/\)$/, '');
}

/** A link within a sentence stays there. */
function without(link: string | undefined, text: string): string {
  const trimmed = text.trim();
  const isAtAnEnd = link && (trimmed.startsWith(link) || trimmed.endsWith(link));
  return isAtAnEnd ? trimmed.replace(link, '').trim() : trimmed;
}

/** Android has no field for a link, so its apps put that into the text, or even the title. */
function openPostForm(app: App): string {
  const [sharedTitle = '', sharedText = ''] = [app.param('title'), app.param('text')];
  const uri = app.param('url') || firstLink(sharedText) || firstLink(sharedTitle);
  const [title, text] = [sharedTitle, sharedText].map((part) => without(uri, part));
  const fields = uri
    ? { uri, title: title || text, description: title && text !== title ? text : undefined }
    : { title, body: text };
  return app.redirect(app.site.urls.to('/post', fields));
}

/** Sharing only opens the form. Nothing is saved until the user sends that. */
export const shareMode: RunMode = {
  name: 'share',
  paths: ['/share'],
  access: 'author',
  methods: { GET: openPostForm },
};
