// What the formats of blogs have in common: the blog that gets the posts, and what is stored with each.

import { Parser } from 'htmlparser2';
import { failed, failure, now, type Result, translate } from 'rubric-cms';
import { type Entry, type EntryStatus, mergeTags } from 'rubric-cms/plugins/rubric';
import type { ImportContext, ImportRecord } from 'rubric-cms/plugins/transfer';
import { type Blog, timeZoneOf, withBlogTag } from '../blogs/blog.ts';
import { Blogs } from '../blogs/blogs.ts';
import { Members } from '../blogs/members.ts';
import { slugWishOf, writeDetails } from '../posts/details.ts';
import { withMarkup } from '../posts/markup.ts';
import { chosenSlug, Slugs } from '../posts/slugs.ts';
import { commentStores, type PortableComment } from './comment-store.ts';

export interface ImportedPost {
  place: string;
  /** If it is empty, the opening words serve. */
  title: string;
  uri?: string;
  description: string;
  body: string;
  markup: string;
  /** Categories too. */
  tags: string[];
  status: EntryStatus;
  isPrivate: boolean;
  created?: number;
  modified?: number;
  slug: string;
  isPage: boolean;
  allowComments: boolean;
  comments: PortableComment[];
  warnings: string[];
}

/** Where the posts of one import go. */
export class Destination {
  readonly timeZone: string;
  readonly isDayFirst: boolean;
  readonly #context: ImportContext;
  readonly #blog?: Blog;

  private constructor(context: ImportContext, blog: Blog | undefined) {
    this.#context = context;
    this.#blog = blog;
    this.timeZone = timeZoneOf(context.site, blog);
    this.isDayFirst = context.dateOrder === 'dmy';
  }

  /** The blog that the import names or, if it names none, the user's only one. */
  static async of(context: ImportContext): Promise<Result<Destination>> {
    const { site, user, blog: slug } = context;
    const blogs = site.instanceOf(Blogs);
    if (!user) return failure('This command needs [_1].', '--user');
    if (slug === undefined) {
      const own = await blogs.of(user);
      return new Destination(context, own.length === 1 ? own[0] : undefined);
    }
    const blog = await blogs.named(slug);
    if (failed(blog))
      return failure('There is no blog “[_1]”. Add it with “rubric blog add”.', slug);
    const role = await site.instanceOf(Members).roleOf(blog, user);
    return role
      ? new Destination(context, blog)
      : failure('“[_1]” is not a member of “[_2]”.', user.name, slug);
  }

  /** Adds a translated sentence about the whole file to the report. */
  warn(message: string): void {
    this.#context.warn(message);
  }

  toRecord(post: ImportedPost): ImportRecord {
    const { place, uri, description, body, created, modified, isPrivate } = post;
    const title = post.title || htmlToText(body).split(/\s+/, 8).join(' ');
    const named = post.tags
      .filter((name) => name.trim() !== '')
      .map((name) => ({ name, value: null }));
    const tags = withMarkup(mergeTags([], named), post.markup);
    const entry = {
      title,
      uri,
      description: description || null,
      body,
      tags: this.#blog ? withBlogTag(this.#blog, tags) : tags,
      status: isOverdue(post) ? 'draft' : post.status,
      created,
      modified,
    } as const;
    return {
      place,
      entry,
      isPrivate,
      warnings: [...post.warnings, ...this.#warningsAbout(post)],
      standsAlone: true,
      onCreated: (saved) => this.#attach(saved, post),
    };
  }

  *#warningsAbout(post: ImportedPost): Generator<string> {
    if (post.created === undefined) {
      yield translate('It has no date that can be read, so it has today’s.');
    }
    if (isOverdue(post)) {
      yield translate('It was scheduled for a time that has passed, so it is now a draft.');
    }
    if (!this.#context.site.textFilters.registry.get(post.markup)) {
      yield translate(
        'Its format “[_1]” is not installed, so it is shown as plain text.',
        post.markup,
      );
    }
    if (post.comments.length > 0 && !this.#commentStore) {
      yield translate('Its comments were left out, because the comments plugin is off.');
    }
  }

  async #attach(
    entry: Entry,
    { slug, isPage, allowComments, comments }: ImportedPost,
  ): Promise<void> {
    const { site } = this.#context;
    const details = { isPage, allowComments, wantedSlug: chosenSlug(slug) || null, pingUrls: [] };
    await writeDetails(site.db, entry.id, details);
    if (this.#blog && details.wantedSlug) {
      await site
        .instanceOf(Slugs)
        .assign(this.#blog, new Map([[entry.id, slugWishOf(entry, details)]]));
    }
    if (comments.length > 0) await this.#commentStore?.add(entry, this.#blog, comments);
  }

  get #commentStore() {
    return this.#context.site.registry(commentStores).items()[0];
  }
}

function isOverdue({ status, created = 0 }: ImportedPost): boolean {
  return status === 'scheduled' && created <= now();
}

const ENDS_A_PARAGRAPH = /^(p|div|blockquote|pre|li|h[1-6]|tr)$/;

/** Other tools keep comments and excerpts as HTML. A link's address is kept after its words. */
export function htmlToText(html: string): string {
  let text = '';
  let link = { href: '', start: 0 };
  const parser = new Parser({
    onopentag(name, { href = '' }) {
      if (name === 'a') link = { href, start: text.length };
      if (name === 'br') text += '\0';
    },
    ontext(piece) {
      text += piece;
    },
    onclosetag(name) {
      if (name === 'a' && link.href && text.slice(link.start) !== link.href)
        text += ` (${link.href})`;
      if (ENDS_A_PARAGRAPH.test(name)) text += '\n\n';
    },
  });
  parser.end(html);
  return text
    .replace(/\0\n?/g, '\n')
    .replace(/\n{3,}/g, '\n\n')
    .trim();
}
