// What keeps blogs up to date, whichever page, command or API makes a change.

import { rm } from 'node:fs/promises';
import { failed, orThrow, type Plugin, Publisher, type User } from 'rubric-cms';
import { mayView } from 'rubric-cms/plugins/rubric';
import { publicationOf, publishes } from './blogs/blog.ts';
import { Blogs } from './blogs/blogs.ts';
import { Members } from './blogs/members.ts';
import type { weblogSettings } from './blogs/settings.ts';
import { Revisions } from './posts/revisions.ts';
import { Schedule } from './posts/schedule.ts';
import { slugify } from './posts/slugs.ts';
import { Uploads } from './posts/uploads.ts';
import { WeblogPublisher } from './publishing/weblog-publisher.ts';

type Weblog = Plugin<typeof weblogSettings>;

export function watchEntries(plugin: Weblog): void {
  const { site } = plugin;
  const publisher = site.instanceOf(WeblogPublisher);
  plugin.addCallback('on_save.entry', 8, async (_callback, { object: entry, previous }) => {
    await site.instanceOf(Schedule).watch(entry);
    // Most of what a large import adds is private, and so costs no statement here.
    if (!previous && !mayView(undefined, entry)) return;
    const blogs = await site.instanceOf(Blogs).of({ id: entry.userId });
    if (blogs.length === 0) return;
    if (previous) await site.instanceOf(Revisions).record(previous, entry);
    // `previous` may be out of date, so it cannot tell which blogs had the entry.
    await publisher.rebuildEntry(
      entry,
      previous ? blogs : blogs.filter((blog) => publishes(blog, entry)),
    );
  });
  plugin.addCallback('on_remove.entry', 8, (_callback, { object }) =>
    publisher.rebuildEntry(object),
  );
}

export function watchUsers(plugin: Weblog): void {
  const { site } = plugin;
  const blogs = site.instanceOf(Blogs);
  plugin.addCallback('NewUserProvisioning', 5, async (_callback, { user }) => {
    if (plugin.settings.provision_new_users && user.role !== 'reader') await provision(blogs, user);
  });
  plugin.addCallback('on_save.user', 5, async (_callback, { object: user, previous }) => {
    if (!previous || previous.name === user.name) return;
    for (const blog of await blogs.of(user)) await blogs.touch(blog);
  });
  plugin.addCallback('on_remove.user', 3, async (_callback, { object: user }) => {
    for (const blog of await blogs.of(user)) {
      const isShared = (await site.instanceOf(Members).of(blog)).length > 1;
      const outcome = await (isShared ? blogs.touch(blog) : blogs.remove(blog));
      if (failed(outcome)) return outcome;
    }
  });
}

export function watchSite(plugin: Weblog): void {
  const { site } = plugin;
  // The publisher compares fingerprints, and so builds nothing unless the setting matters to the blog.
  plugin.addCallback('post_save.setting', 5, async () => {
    for (const blog of await site.instanceOf(Blogs).all()) {
      await site.instanceOf(Publisher).publishSoon(publicationOf(blog));
    }
  });
  plugin.addCallback('post_remove.blog', 5, (_callback, { object: blog }) =>
    rm(site.instanceOf(Uploads).folderOf(blog), { recursive: true, force: true }),
  );
}

async function provision(blogs: Blogs, user: User): Promise<void> {
  const plain = slugify(user.name)
    .replace(/[^a-z0-9_-]/g, '')
    .replace(/^[_-]+/, '')
    .slice(0, 40);
  const isFree = plain !== '' && failed(await blogs.named(plain));
  const slug = isFree ? plain : `${plain || 'blog'}-${user.id}`;
  const { name, language, timeZone } = user;
  orThrow(await blogs.create(user, { slug, name, language, timeZone }));
}
