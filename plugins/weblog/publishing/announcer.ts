import { DAY, failed, inBatches, now, Pinger, Publisher, type Result, Service } from 'rubric-cms';
import { bodyHtml, Entries } from 'rubric-cms/plugins/rubric';
import { type Blog, blogUrl, publicationOf } from '../blogs/blog.ts';
import { Blogs } from '../blogs/blogs.ts';
import { publishingSettings, settingsOf } from '../blogs/settings.ts';
import { readDetails } from '../posts/details.ts';
import { type Post, Posts } from '../posts/posts.ts';
import { summaryOf } from './excerpts.ts';
import { INDEX } from './lists.ts';
import { type Placement, Placements } from './placements.ts';

interface Announcement {
  blogId: number;
  entryId: number;
  /** Whether the update services are told too. */
  isNews: boolean;
}

declare module 'rubric-cms' {
  interface Jobs {
    announce_post: Announcement;
  }
}

/** Tells other sites about posts, once their pages are there to be read. */
export class Announcer extends Service {
  readonly #pinger = this.site.instanceOf(Pinger);

  updatePingList(blog: Blog): string[] {
    return [...new Set(settingsOf(this.site, blog, publishingSettings).ping_services)];
  }

  /** Tells the blog's update services that it has changed. */
  ping(blog: Blog): Promise<void> {
    return this.#pinger.ping(this.updatePingList(blog), {
      name: blog.name,
      url: blogUrl(this.site, blog),
    });
  }

  /** The post's TrackBack addresses that have not yet accepted it. None while it is not published. */
  async needsPing(post: Post): Promise<string[]> {
    return post.isPublic ? this.#pinger.needsPing(subjectOf(post), post.pingUrls) : [];
  }

  /** Sends the TrackBacks that the post still needs, and remembers them. */
  async pingAndSave(blog: Blog, post: Post): Promise<void> {
    const { entry, url } = post;
    const excerpt = summaryOf(entry.description, bodyHtml(this.site, entry));
    const ping = { title: entry.title, excerpt, url, blog_name: blog.name };
    await this.#pinger.pingAndSave(subjectOf(post), await this.needsPing(post), ping);
  }

  /** Queues what entries that are being published call for. Old ones, as of an import, are no news. */
  async note(blog: Blog, placed: Placement[], formerIds: Set<number>): Promise<void> {
    const recent = placed.filter(({ modified }) => modified > now() - DAY);
    const hasServices = this.updatePingList(blog).length > 0;
    const news =
      hasServices && recent.findLast(({ id, lists }) => !formerIds.has(id) && INDEX in lists);
    for (const ids of inBatches(recent.map(({ id }) => id))) {
      const detailsOf = await readDetails(this.site.db, ids);
      for (const entryId of ids) {
        const isNews = Boolean(news && news.id === entryId);
        if (!isNews && detailsOf(entryId).pingUrls.length === 0) continue;
        await this.site.jobs.enqueue('announce_post', { blogId: blog.id, entryId, isNews });
      }
    }
  }

  /** Fails, and so is tried again, while the post's page has yet to be written. */
  async announce({ blogId, entryId, isNews }: Announcement): Promise<Result<true>> {
    const blog = await this.site.instanceOf(Blogs).byId(blogId);
    const entry = await this.site.instanceOf(Entries).get(entryId, undefined);
    const placement =
      blog && (await new Placements(this.site, blog).stored([entryId])).get(entryId);
    if (!blog || !placement || failed(entry)) return true;
    if (
      !(await this.site.instanceOf(Publisher).hasPublished(publicationOf(blog), placement.path))
    ) {
      return this.error('Entry [_1] is not published yet.', entryId);
    }
    const [post] = await this.site.instanceOf(Posts).describe(blog, [entry]);
    await this.pingAndSave(blog, post as Post);
    if (isNews) await this.ping(blog);
    return true;
  }
}

function subjectOf({ entry }: Post): string {
  return `entry ${entry.id}`;
}
