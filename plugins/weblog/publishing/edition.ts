import { hash } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import {
  currentLanguage,
  type Edition,
  ExtensionPoint,
  failed,
  type Page,
  PluginLoader,
  type PublicationKind,
  product,
  type Rubric,
} from 'rubric-cms';
import { type Blog, blogFolder, blogUrl, timeZoneOf } from '../blogs/blog.ts';
import { Blogs } from '../blogs/blogs.ts';
import { blogSettingsGroups, settingsOf } from '../blogs/settings.ts';
import { UPLOADS_FOLDER, Uploads } from '../posts/uploads.ts';
import { Catalog } from './catalog.ts';
import { atomFeed, rssFeed } from './feeds.ts';
import { HtmlPages } from './html-pages.ts';
import type { ListSummary } from './listings.ts';
import { FRONT_PAGE, INDEX, MENU, Paging } from './lists.ts';
import { PostViews } from './post-views.ts';
import { sitemapPages } from './sitemaps.ts';
import {
  ARCHIVES,
  argumentsOf,
  EXTRAS,
  entrySource,
  FEED_LENGTH,
  FEEDS,
  listSource,
  numbers,
  SITEMAP,
  STYLE,
  sitemapSource,
} from './sources.ts';
import { inBlogLocale, Theme } from './theme.ts';

/** Files that plugins add to every blog, by path. They are built with the whole blog and its indexes. */
export const blogFiles = new ExtensionPoint<(blog: Blog) => string | Promise<string>>('blog file');

/** One blog as the kernel's publisher sees it, for one build. */
class BlogEdition implements Edition {
  readonly fingerprint: string;
  readonly #site: Rubric;
  readonly #blog: Blog;
  readonly #theme: Theme;
  readonly #catalog: Catalog;
  readonly #views: PostViews;
  readonly #html: HtmlPages;

  constructor(site: Rubric, blog: Blog, theme: Theme) {
    this.#site = site;
    this.#blog = blog;
    this.#theme = theme;
    this.#catalog = new Catalog(site, blog);
    this.#views = new PostViews(site, blog, this.#catalog.placements);
    this.#html = new HtmlPages(this.#catalog, this.#views, theme);
    this.fingerprint = fingerprintOf(site, blog, theme);
  }

  async allSources(): Promise<string[]> {
    const ids = await this.#catalog.recompile((entries) => this.#views.prepare(entries));
    const lists = await this.#catalog.listings.summaries();
    const pagesOf = ({ list, length }: ListSummary) => {
      const { newestNumbered } = new Paging(length, this.#catalog.pageSize);
      return numbers(FRONT_PAGE, newestNumbered).map((page) => listSource(list, page));
    };
    const uploads = await this.#site.instanceOf(Uploads).list(this.#blog);
    // What shows no bodies comes first, while those are being formatted.
    const sources = [
      [STYLE, EXTRAS, ARCHIVES, SITEMAP],
      uploads.map(({ name }) => `upload ${name}`),
      ids.map((_id, position) => sitemapSource(position)),
      lists.filter(({ list }) => list !== MENU && list !== INDEX).flatMap(pagesOf),
      ids.map(entrySource),
      pagesOf(lists.find(({ list }) => list === INDEX) ?? { list: INDEX, label: '', length: 0 }),
      [FEEDS],
    ];
    return [...new Set(sources.flat())];
  }

  sourcesAffectedBy(changes: string[]): Promise<string[]> {
    return this.#catalog.update(changes.map(Number));
  }

  async pagesOf(sources: string[]): Promise<Page[]> {
    const [site, blog] = [this.#site, this.#blog];
    const pages = await inBlogLocale(site, blog, async () => [
      ...(await this.#html.entryPages(argumentsOf(sources, 'entry').map(Number))),
      ...(await this.#html.listPages(argumentsOf(sources, 'list'))),
      ...(sources.includes(ARCHIVES) ? [await this.#html.archivesPage()] : []),
      ...(sources.includes(FEEDS) ? await this.#feeds() : []),
      ...(await sitemapPages(this.#catalog, blogUrl(site, blog), sources)),
      ...(await this.#uploads(argumentsOf(sources, 'upload'))),
      ...this.#fixedFiles().filter(({ source }) => sources.includes(source)),
    ]);
    return pages.map((page) => ({
      ...page,
      context: { blog, ...page.context },
      render: () => inBlogLocale(site, blog, page.render),
    }));
  }

  async #feeds(): Promise<Page[]> {
    const { listings } = this.#catalog;
    const length = await listings.length(INDEX);
    const ids = (await listings.slice(INDEX, length - FEED_LENGTH, length)).map(({ id }) => id);
    const views = await this.#views.load(ids);
    const posts = ids.flatMap((id) => views.get(id) ?? []).reverse();
    const blog = this.#blog;
    const feed = {
      blog,
      url: blogUrl(this.#site, blog),
      language: currentLanguage.get().tag,
      posts,
    };
    return [
      { source: FEEDS, path: 'atom.xml', render: () => atomFeed(feed) },
      { source: FEEDS, path: 'rss.xml', render: () => rssFeed(feed) },
    ];
  }

  async #uploads(names: string[]): Promise<Page[]> {
    const uploads = this.#site.instanceOf(Uploads);
    return (await uploads.list(this.#blog, names)).map(({ name }) => ({
      source: `upload ${name}`,
      path: UPLOADS_FOLDER + name,
      render: () => readFile(join(uploads.folderOf(this.#blog), name)),
    }));
  }

  #fixedFiles(): Page[] {
    const extras = this.#site.registry(blogFiles).entries();
    return [
      { source: STYLE, path: 'style.css', render: () => this.#theme.stylesheet },
      ...extras.map(({ key, item }) => ({
        source: EXTRAS,
        path: key,
        render: () => item(this.#blog),
      })),
    ];
  }
}

function fingerprintOf(site: Rubric, blog: Blog, theme: Theme): string {
  const plugins = site.instanceOf(PluginLoader).records.filter(({ state }) => state === 'on');
  const inputs = [
    theme.identity,
    [product.version, timeZoneOf(site, blog), site.config.private_system],
    plugins.map(({ id, definition }) => [id, definition?.version]),
    site
      .registry(blogSettingsGroups)
      .items()
      .map(({ shape }) => settingsOf(site, blog, shape)),
  ];
  return hash('sha256', JSON.stringify(inputs), 'base64url');
}

export function blogPublications(site: Rubric): PublicationKind {
  const blogs = site.instanceOf(Blogs);
  return {
    ids: async () => (await blogs.all()).map((blog) => blog.slug),
    folderOf: (slug) => blogFolder(site, slug),
    async open(slug) {
      const blog = await blogs.named(slug);
      return failed(blog) ? undefined : new BlogEdition(site, blog, await Theme.load(site, blog));
    },
  };
}
