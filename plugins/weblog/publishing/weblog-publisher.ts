import {
  type BuildReport,
  now,
  type ProgressListener,
  Publisher,
  type Result,
  Service,
  type User,
} from 'rubric-cms';
import type { Entry, EntryChanges } from 'rubric-cms/plugins/rubric';
import { type Blog, blogUrl, publicationOf } from '../blogs/blog.ts';
import { Blogs } from '../blogs/blogs.ts';
import { type PostDetails, slugWishOf } from '../posts/details.ts';
import { Catalog } from './catalog.ts';
import { HtmlPages } from './html-pages.ts';
import { FRONT_PAGE, INDEX } from './lists.ts';
import { PostViews } from './post-views.ts';
import { ARCHIVES, EXTRAS, FEEDS, listSource, SITEMAP } from './sources.ts';
import { inBlogLocale, Theme } from './theme.ts';

/** The kernel's publisher, in terms of blogs and entries. */
export class WeblogPublisher extends Service {
  readonly #publisher = this.site.instanceOf(Publisher);

  /** Builds the whole blog now. */
  rebuild(blog: Blog, onProgress?: ProgressListener): Promise<Result<BuildReport>> {
    return this.#publisher.rebuild(publicationOf(blog), onProgress);
  }

  /** Queues all that shows the entry, in the blogs given or else in all of its owner's. */
  async rebuildEntry(entry: Pick<Entry, 'id' | 'userId'>, blogs?: Blog[]): Promise<void> {
    for (const blog of blogs ?? (await this.site.instanceOf(Blogs).of({ id: entry.userId }))) {
      await this.#publisher.noteChanges(publicationOf(blog), [String(entry.id)]);
    }
  }

  /** Queues the front page, the feeds, the sitemap, the list of archives and plugins' files. */
  rebuildIndexes(blog: Blog): Promise<void> {
    const sources = [listSource(INDEX, FRONT_PAGE), FEEDS, SITEMAP, ARCHIVES, EXTRAS];
    return this.#publisher.markStale(publicationOf(blog), sources);
  }

  /** The page that an unsaved post would have. `stylesheet` is the link to the theme's. */
  async preview(
    blog: Blog,
    user: User,
    fields: EntryChanges,
    details: PostDetails,
    stylesheet: string,
  ) {
    const { site } = this;
    const blank = {
      id: 0,
      uri: null,
      uriHash: null,
      title: '',
      description: null,
      body: null,
      tags: [],
    };
    const dates = { created: fields.created ?? now(), modified: now() };
    const entry: Entry = {
      ...blank,
      userId: user.id,
      userName: user.name,
      status: 'draft',
      ...fields,
      ...dates,
    };
    const theme = await Theme.load(site, blog);
    const catalog = new Catalog(site, blog);
    const views = new PostViews(site, blog, catalog.placements);
    return inBlogLocale(site, blog, async () => {
      const placement = catalog.placements.placementOf(entry, details, slugWishOf(entry, details));
      const post = views.viewOf(entry, placement, details);
      const menu = await new HtmlPages(catalog, views, theme).menu();
      const place = { root: blogUrl(site, blog), stylesheet, menu };
      return theme.render('entry', post.path, {
        ...place,
        post,
        page_title: post.title,
        is_preview: true,
      });
    });
  }
}
