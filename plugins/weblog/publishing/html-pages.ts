import { type Page, type TemplateParams, translate } from 'rubric-cms';
import { encodePath } from '../blogs/blog.ts';
import type { Catalog } from './catalog.ts';
import type { Listed } from './listings.ts';
import { INDEX, MENU, Paging, pathOfPage, titleOfList, typeOfList } from './lists.ts';
import type { Placement } from './placements.ts';
import type { Link, PostView, PostViews } from './post-views.ts';
import { ARCHIVES, entrySource, listSource } from './sources.ts';
import type { Theme } from './theme.ts';

const MAX_MENU_LENGTH = 12;
/** Entries this close in the index are read with one query. */
const NEARBY = 200;

/** The pages of one build that come from the theme. */
export class HtmlPages {
  readonly #catalog: Catalog;
  readonly #views: PostViews;
  readonly #theme: Theme;
  readonly #lengths = new Map<string, number>();
  #menu?: Promise<Link[]>;
  #stretch: { ids: number[]; isLast: boolean } = { ids: [], isLast: false };

  constructor(catalog: Catalog, views: PostViews, theme: Theme) {
    this.#catalog = catalog;
    this.#views = views;
    this.#theme = theme;
  }

  menu(): Promise<Link[]> {
    this.#menu ??= this.#readMenu();
    return this.#menu;
  }

  async entryPages(ids: number[]): Promise<Page[]> {
    const posts = await this.#views.load(ids);
    await this.#views.bodies.ready(ids);
    const neighbours = new Map<PostView, (number | undefined)[]>();
    for (const post of ids.flatMap((id) => posts.get(id) ?? [])) {
      neighbours.set(post, post.isPage ? [] : await this.#neighboursOf(post));
    }
    const others = await this.#catalog.placements.stored(
      [...new Set([...neighbours.values()].flat())].filter((id) => id !== undefined),
    );
    return [...neighbours].map(([post, around]) => {
      const [previous, next] = around.map((id) => linkTo(others.get(id ?? 0)));
      return {
        source: entrySource(post.id),
        path: post.path,
        context: { archiveType: post.isPage ? 'page' : 'entry', post },
        render: () =>
          this.#render('entry', post.path, { post, previous, next, page_title: post.title }),
      };
    });
  }

  /** Each key is a page's number and a list. */
  async listPages(keys: string[]): Promise<Page[]> {
    const due: { list: string; page: number; paging: Paging; items: Listed[] }[] = [];
    for (const key of keys) {
      const [page, list] = [Number.parseInt(key, 10), key.slice(key.indexOf(' ') + 1)];
      const paging = new Paging(await this.#lengthOf(list), this.#catalog.pageSize);
      const items = await this.#catalog.listings.slice(list, ...paging.rangeOf(page));
      if (items.length > 0 || (list === INDEX && page === 0))
        due.push({ list, page, paging, items });
    }
    const views = await this.#views.load(due.flatMap(({ items }) => items.map(({ id }) => id)));
    return due.map(({ list, page, paging, items }) => {
      const path = pathOfPage(list, page);
      const hrefOf = (other?: number) =>
        other !== undefined && { href: encodePath(pathOfPage(list, other)) };
      const params = {
        archive_type: typeOfList(list),
        is_index: list === INDEX,
        page_title: titleOfList(list, items.at(-1)?.label ?? ''),
        posts: items.flatMap(({ id }) => views.get(id) ?? []).reverse(),
        older: hrefOf(paging.olderThan(page)),
        newer: hrefOf(paging.newerThan(page)),
      };
      const context = { archiveType: params.archive_type, list, page };
      return {
        source: listSource(list, page),
        path,
        context,
        render: () => this.#render('list', path, params),
      };
    });
  }

  /** The table of contents of the archives. */
  async archivesPage(): Promise<Page> {
    const summaries = (await this.#catalog.listings.summaries()).filter(
      ({ list }) => list !== MENU,
    );
    const byType = Object.groupBy(summaries, ({ list }) => typeOfList(list));
    const links = (lists: typeof summaries = []) =>
      lists.map(({ list, label, length }) => ({
        name: titleOfList(list, label),
        href: encodePath(list),
        length,
      }));
    const sections = [
      { title: translate('Tags'), links: links(byType.tag) },
      { title: translate('Authors'), links: links(byType.author) },
      { title: translate('Years'), links: links(byType.year).reverse() },
      { title: translate('Months'), links: links(byType.month).reverse() },
      { title: translate('Weeks'), links: links(byType.week).reverse(), isFolded: true },
      { title: translate('Days'), links: links(byType.day).reverse(), isFolded: true },
    ].filter((section) => section.links.length > 0);
    const path = 'archives/index.html';
    const params = { page_title: translate('Archives'), sections };
    const context = { archiveType: 'archives' };
    return {
      source: ARCHIVES,
      path,
      context,
      render: () => this.#render('archives', path, params),
    };
  }

  async #render(
    name: 'entry' | 'list' | 'archives',
    path: string,
    params: TemplateParams,
  ): Promise<string> {
    return this.#theme.render(name, path, { menu: await this.menu(), ...params });
  }

  async #readMenu(): Promise<Link[]> {
    const ids = (await this.#catalog.listings.slice(MENU, 0, MAX_MENU_LENGTH)).map(({ id }) => id);
    const pages = await this.#catalog.placements.stored(ids);
    return ids.flatMap((id) => linkTo(pages.get(id)) ?? []);
  }

  async #neighboursOf(post: PostView): Promise<(number | undefined)[]> {
    const { listings } = this.#catalog;
    let at = this.#stretch.ids.indexOf(post.id);
    if (at < 1 || (at === this.#stretch.ids.length - 1 && !this.#stretch.isLast)) {
      const position = await listings.positionOf(INDEX, post);
      const ids = (await listings.slice(INDEX, position - 1, position + NEARBY)).map(
        ({ id }) => id,
      );
      this.#stretch = { ids, isLast: ids.length < NEARBY };
      at = ids.indexOf(post.id);
    }
    return at < 0 ? [] : [this.#stretch.ids[at - 1], this.#stretch.ids[at + 1]];
  }

  async #lengthOf(list: string): Promise<number> {
    const length = this.#lengths.get(list) ?? (await this.#catalog.listings.length(list));
    this.#lengths.set(list, length);
    return length;
  }
}

/** Links come from the catalog and not from the entries, since it is the catalog that tracks them. */
function linkTo(placement: Placement | undefined): Link | undefined {
  return placement && { name: placement.title, href: encodePath(placement.path) };
}
