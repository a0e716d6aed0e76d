import {
  type App,
  failed,
  failure,
  type Result,
  type RunMode,
  type Setting,
  translate,
} from 'rubric-cms';
import { formatTags, parseTypedTags } from 'rubric-cms/plugins/rubric';
import type { Blog } from '../blogs/blog.ts';
import { type BlogChanges, Blogs } from '../blogs/blogs.ts';
import { blogSettingsGroups } from '../blogs/settings.ts';
import { themeExists } from '../publishing/theme.ts';
import { blogParams, blogPath, inBlog } from './blog-access.ts';

declare module 'rubric-cms' {
  interface Templates {
    blog_settings: { blog: Blog };
    blog_delete: { blog: Blog };
  }
}

function groupsOf({ site }: App): { label: string; settings: Setting[] }[] {
  return site
    .registry(blogSettingsGroups)
    .items()
    .map(({ label, shape, prefix }) => ({
      label: translate(label),
      settings: Object.keys(shape).flatMap((name) => site.settings.find(prefix + name) ?? []),
    }));
}

function toField(app: App, blog: Blog, setting: Setting) {
  const { key, kind, choices, meta } = setting;
  const value = blog.settings[key] ?? app.site.settings.get(key);
  return {
    key,
    kind,
    choices,
    label: meta.title ? translate(meta.title) : key,
    help: meta.description && translate(meta.description),
    value: kind === 'boolean' ? value : setting.toText(value),
  };
}

async function showSettings(app: App, blog: Blog) {
  return app.buildPage('blog_settings', {
    ...(await blogParams(app, blog, translate('Settings'))),
    tags: formatTags(blog.tags.map((name) => ({ name, value: null }))),
    languages: app.site.languages.all().map(({ tag, name }) => ({ tag, name })),
    time_zones: [
      ...new Set(['UTC', ...Intl.supportedValuesOf('timeZone'), blog.timeZone ?? 'UTC']),
    ],
    groups: groupsOf(app).map(({ label, settings }) => ({
      label,
      fields: settings.map((setting) => toField(app, blog, setting)),
    })),
  });
}

/** A blog selects by the names of tags, so a value would be ignored. */
export function parseBlogTags(text: string): Result<string[]> {
  const tags = parseTypedTags(text);
  if (failed(tags)) return tags;
  const valued = tags.find((tag) => tag.value);
  if (valued)
    return failure('A blog cannot select by “[_1]”.', formatTags([valued])).forField('tags');
  return tags.map((tag) => tag.name);
}

/** A field that the form left out keeps its value. */
export function readBlogFields(app: App, blog?: Blog): Result<BlogChanges> {
  const text = app.param('tags');
  const tags = text === undefined ? (blog?.tags ?? []) : parseBlogTags(text);
  if (failed(tags)) return tags;
  return {
    name: app.param('name') ?? blog?.name ?? '',
    description: app.param('description') ?? blog?.description ?? '',
    address: (app.param('address') ?? blog?.address) || null,
    language: (app.param('language') ?? blog?.language) || null,
    timeZone: (app.param('time_zone') ?? blog?.timeZone) || null,
    tags,
  };
}

/** Only what differs from the site's value is kept, so that the rest goes on following the site. */
function readOverrides(app: App, blog: Blog): Result<Blog['settings']> {
  const overrides = { ...blog.settings };
  for (const setting of groupsOf(app).flatMap((group) => group.settings)) {
    const { key, kind } = setting;
    const text = app.request.form.get(key) ?? (kind === 'boolean' ? '' : undefined);
    if (text === undefined) continue;
    delete overrides[key];
    if (text === '' && kind !== 'boolean' && kind !== 'list') continue;
    const parsed = setting.parse(setting.fromText(text));
    if (failed(parsed)) return parsed;
    const isSiteValue = JSON.stringify(parsed.value) === JSON.stringify(app.site.settings.get(key));
    if (!isSiteValue) overrides[key] = parsed.value;
  }
  const theme = String(overrides.weblog_theme ?? 'default');
  if (themeExists(app.site, theme)) return overrides;
  return failure('There is no theme “[_1]”.', theme).forField('weblog_theme');
}

async function saveSettings(app: App, blog: Blog) {
  const fields = readBlogFields(app, blog);
  if (failed(fields)) return fields;
  const settings = readOverrides(app, blog);
  if (failed(settings)) return settings;
  const saved = await app.site.instanceOf(Blogs).update(blog, { ...fields, settings });
  return failed(saved)
    ? saved
    : app.redirectTo(blogPath(blog, '/settings'), translate('The settings are saved.'));
}

async function askToDelete(app: App, blog: Blog) {
  return app.buildPage('blog_delete', await blogParams(app, blog, translate('Delete the blog')));
}

async function deleteBlog(app: App, blog: Blog) {
  const removed = await app.site.instanceOf(Blogs).remove(blog);
  return failed(removed)
    ? removed
    : app.redirectTo('/blogs', translate('The blog “[_1]” was deleted.', blog.name));
}

export const settingsModes: RunMode[] = [
  {
    name: 'blog_settings',
    paths: ['/blogs/:blog/settings'],
    access: 'author',
    methods: { GET: inBlog('manage', showSettings), POST: inBlog('manage', saveSettings) },
  },
  {
    name: 'blog_delete',
    paths: ['/blogs/:blog/delete'],
    access: 'author',
    methods: { GET: inBlog('manage', askToDelete), POST: inBlog('manage', deleteBlog) },
  },
];
