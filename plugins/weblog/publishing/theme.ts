import { statSync } from 'node:fs';
import { join } from 'node:path';
import {
  type BuildOptions,
  currentLanguage,
  currentTimeZone,
  FailureError,
  failure,
  type Language,
  type LoadedTemplate,
  product,
  type Rubric,
  type TemplateParams,
} from 'rubric-cms';
import { type Blog, blogUrl, encodePath, timeZoneOf } from '../blogs/blog.ts';
import { publishingSettings, settingsOf } from '../blogs/settings.ts';
import type { ArchiveType } from './lists.ts';
import type { Link, PostView } from './post-views.ts';

interface ThemeParams {
  blog: Blog;
  /** The way from the page to the blog's root, such as `../../`. */
  root: string;
  page_url: string;
  menu: Link[];
}

declare module 'rubric-cms' {
  interface Templates {
    'theme/entry': ThemeParams & { post: PostView; previous?: Link; next?: Link };
    'theme/list': ThemeParams & { posts: PostView[]; archive_type: ArchiveType };
    'theme/archives': ThemeParams;
    // These are parts of other templates, and so fire `template_source` only.
    'theme/layout': TemplateParams;
    'theme/byline': TemplateParams;
  }
}

const PAGE_TEMPLATES = ['entry', 'list', 'archives'] as const;

type PageTemplate = (typeof PAGE_TEMPLATES)[number];

export function themeExists(site: Rubric, name: string): boolean {
  const isIn = (folder: string) =>
    statSync(join(folder, 'themes', name), { throwIfNoEntry: false });
  return name === 'default' || site.templates.files.paths().some(isIn);
}

export function languageOf(site: Rubric, blog: Blog): Language {
  return site.languages.choose(blog.language, site.config.default_language);
}

/** Runs `work` in the blog's language and time zone. */
export function inBlogLocale<T>(site: Rubric, blog: Blog, work: () => T): T {
  const language = languageOf(site, blog);
  return currentLanguage.with(language, () => currentTimeZone.with(timeZoneOf(site, blog), work));
}

/** A blog's templates and stylesheet. What its theme lacks comes from the default one. */
export class Theme {
  readonly stylesheet: string;
  readonly #templates: Map<PageTemplate, LoadedTemplate>;
  readonly #common: TemplateParams;
  readonly #url: string;

  private constructor(
    site: Rubric,
    blog: Blog,
    templates: Map<PageTemplate, LoadedTemplate>,
    css: string,
  ) {
    const language = languageOf(site, blog);
    this.stylesheet = css;
    this.#templates = templates;
    this.#url = blogUrl(site, blog);
    this.#common = {
      blog,
      blog_url: this.#url,
      site_url: site.urls.absolute('/'),
      language_tag: language.tag,
      language_direction: language.direction,
      mt_product_name: product.name,
    };
  }

  /** Throws, naming the file and the line, if a template is malformed. */
  static async load(site: Rubric, blog: Blog): Promise<Theme> {
    const { theme } = settingsOf(site, blog, publishingSettings);
    if (!themeExists(site, theme))
      throw new FailureError(failure('There is no theme “[_1]”.', theme));
    const substitute = { folder: 'theme/', by: `themes/${theme}/` };
    const options: BuildOptions = { substitute, fresh: true, wildcards: false };
    const templates = new Map<PageTemplate, LoadedTemplate>();
    for (const name of PAGE_TEMPLATES)
      templates.set(name, await site.templates.load(`theme/${name}`, options));
    return new Theme(
      site,
      blog,
      templates,
      site.templates.files.read('theme/style.css', options)?.text ?? '',
    );
  }

  /** All that the look of a page depends on. */
  get identity(): unknown {
    return [
      this.#common,
      this.stylesheet,
      [...this.#templates.values()].map(({ source }) => source),
    ];
  }

  /** Links within the blog are relative, so that its files work wherever they are put. */
  render(name: PageTemplate, path: string, params: TemplateParams): Promise<string> {
    const root = '../'.repeat(path.split('/').length - 1) || './';
    const place = { root, stylesheet: `${root}style.css`, page_url: this.#url + encodePath(path) };
    return (this.#templates.get(name) as LoadedTemplate).render({
      ...this.#common,
      ...place,
      ...params,
    });
  }
}
