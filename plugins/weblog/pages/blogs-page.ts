import { type App, failed, type RunMode, translate } from 'rubric-cms';
import { type Blog, blogUrl } from '../blogs/blog.ts';
import { Blogs } from '../blogs/blogs.ts';
import { blogPath } from './blog-access.ts';
import { readBlogFields } from './settings-page.ts';

declare module 'rubric-cms' {
  interface Templates {
    blogs: { blogs: (Blog & { url: string })[] };
    /** A part of other templates, which fires `template_source` only. */
    blog_layout: Record<string, unknown>;
  }
}

async function showBlogs(app: App) {
  const service = app.site.instanceOf(Blogs);
  const blogs = await (app.can('admin') ? service.all() : service.of(app.loggedInUser));
  return app.buildPage('blogs', {
    page_title: translate('Blogs'),
    blogs: blogs.map((blog) => ({ ...blog, url: blogUrl(app.site, blog) })),
  });
}

async function addBlog(app: App) {
  const fields = readBlogFields(app);
  if (failed(fields)) return fields;
  const slug = app.param('slug')?.trim().toLowerCase() ?? '';
  const blog = await app.site.instanceOf(Blogs).create(app.loggedInUser, { ...fields, slug });
  return failed(blog) ? blog : app.redirectTo(blogPath(blog), translate('The blog is ready.'));
}

export const blogsMode: RunMode = {
  name: 'blogs',
  paths: ['/blogs'],
  access: 'author',
  methods: { GET: showBlogs, POST: addBlog },
};
