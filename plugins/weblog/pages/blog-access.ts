import {
  type App,
  type Body,
  failed,
  failure,
  type ModeHandler,
  type Result,
  type TemplateParams,
  translate,
} from 'rubric-cms';
import { type Blog, blogUrl } from '../blogs/blog.ts';
import { Blogs } from '../blogs/blogs.ts';
import { Members } from '../blogs/members.ts';

/** Members write, owners and administrators manage, and `any` lets either in. */
export type BlogRight = 'write' | 'manage' | 'any';

type BlogHandler = (app: App, blog: Blog) => Result<Body> | Promise<Result<Body>>;

/** The blog that the request's `blog` parameter names. */
export function blogOf(app: App): Promise<Result<Blog>> {
  return app.site.instanceOf(Blogs).named(app.param('blog') ?? '');
}

/** A mode's handler for a user who has a right in the request's blog. */
export function inBlog(right: BlogRight, handler: BlogHandler): ModeHandler {
  return async (app) => {
    const blog = await blogOf(app);
    if (failed(blog)) return blog;
    const rights = await app.site.instanceOf(Members).rightsOf(blog, app.loggedInUser);
    const isAllowed = right === 'any' ? rights.write || rights.manage : rights[right];
    return isAllowed
      ? handler(app, blog)
      : failure('Your account may not do this.').withStatus(403);
  };
}

/** The path of one of the blog's pages in Rubric. */
export function blogPath(blog: Blog, below = ''): string {
  return `/blogs/${blog.slug}${below}`;
}

/** What `blog_layout` needs. It also lays the breadcrumbs. */
export async function blogParams(
  app: App,
  blog: Blog,
  title: string,
): Promise<TemplateParams & { blog: Blog }> {
  const { site } = app;
  app.addBreadcrumb(translate('Blogs'), site.urls.to('/blogs'));
  app.addBreadcrumb(blog.name, site.urls.to(blogPath(blog)));
  app.addBreadcrumb(title);
  return {
    blog,
    page_title: title,
    blog_link: site.urls.to(blogPath(blog)),
    blog_url: blogUrl(site, blog),
    is_served: blog.address !== null || !site.config.private_system,
    rights: await site.instanceOf(Members).rightsOf(blog, app.loggedInUser),
  };
}
