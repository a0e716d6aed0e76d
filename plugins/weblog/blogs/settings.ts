import {
  ExtensionPoint,
  type Plugin,
  phrase,
  type Rubric,
  type SettingsOf,
  type SettingsShape,
  z,
} from 'rubric-cms';
import type { Blog } from './blog.ts';

export const webAddress = z.url({ protocol: /^https?$/ }).max(2000);

const archive = (title: string) => z.boolean().default(true).meta({ title });

/** The site's values are the defaults of every blog. */
export const publishingSettings = {
  theme: z
    .string()
    .regex(/^[\w-]+$/)
    .default('default')
    .meta({
      title: phrase('Theme'),
      description: phrase('The name of a folder in alt_tmpl/themes, or “default”.'),
    }),
  page_size: z
    .int()
    .min(1)
    .max(200)
    .default(10)
    .meta({ title: phrase('Entries on a page') }),
  daily_archives: archive(phrase('Archives by day')),
  weekly_archives: archive(phrase('Archives by week')),
  monthly_archives: archive(phrase('Archives by month')),
  yearly_archives: archive(phrase('Archives by year')),
  tag_archives: archive(phrase('Archives by tag')),
  author_archives: archive(phrase('Archives by author')),
  ping_services: z
    .array(webAddress)
    .max(20)
    .default([])
    .meta({
      title: phrase('Update services'),
      description: phrase('XML-RPC addresses that are told of each new post.'),
    }),
};

export type PublishingSettings = SettingsOf<typeof publishingSettings>;

export const weblogSettings = {
  ...publishingSettings,
  provision_new_users: z
    .boolean()
    .default(false)
    .meta({ title: phrase('Give each new user a blog') }),
  max_upload_size: z
    .int()
    .min(1)
    .max(1024 ** 3)
    .default(10 * 1024 ** 2)
    .meta({ fileOnly: true }),
};

interface BlogSettingsGroup {
  /** A phrase. */
  label: string;
  shape: SettingsShape;
  prefix: string;
}

export const blogSettingsGroups = new ExtensionPoint<BlogSettingsGroup>('group of blog settings');

/** Lets each blog override some of a plugin's settings. `shape` is part of the plugin's own. */
export function addBlogSettings(plugin: Plugin, label: string, shape: SettingsShape): void {
  const prefix = `${plugin.id.replaceAll('-', '_')}_`;
  const stray = Object.keys(shape).find((name) => !plugin.site.settings.find(prefix + name));
  if (stray) throw new TypeError(`"${prefix}${stray}" is not a setting of the plugin.`);
  plugin.register(blogSettingsGroups, plugin.id, { label, shape, prefix });
}

/** The blog's own values, and the site's where it has none. */
export function settingsOf<Shape extends SettingsShape>(
  site: Rubric,
  blog: Blog,
  shape: Shape,
): SettingsOf<Shape> {
  const group = site
    .registry(blogSettingsGroups)
    .items()
    .find((each) => each.shape === shape);
  if (!group) throw new TypeError('These settings were not given to addBlogSettings().');
  const inEffect = (key: string) => blog.settings[key] ?? site.settings.get(key);
  const values = Object.keys(shape).map((name) => [name, inEffect(group.prefix + name)]);
  return Object.fromEntries(values);
}
