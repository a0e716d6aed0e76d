import {
  type Failure,
  failed,
  failure,
  isEmail,
  JunkJudge,
  MINUTE,
  notFound,
  now,
  phrase,
  type Result,
  Service,
} from 'rubric-cms';
import { Entries } from 'rubric-cms/plugins/rubric';
import {
  type Blog,
  blogPath,
  Members,
  type Post,
  Posts,
  settingsOf,
  webAddress,
} from 'rubric-cms/plugins/weblog';
import { Commenters } from './commenters.ts';
import { Comments } from './comments.ts';
import { blogCommentSettings, commentSettings } from './settings.ts';
import type { Comment, CommentStatus } from './storage.ts';

declare module 'rubric-cms' {
  interface Templates {
    'email/new_comment': { comment: Comment; post: Post; link: string };
  }
}

export interface Submission extends Pick<Comment, 'author' | 'email' | 'url' | 'text' | 'ip'> {
  honeypot: string;
}

export const COMMENT_LIMITS = { author: 100, text: 10_000 };
const RATE_PERIOD = 10 * MINUTE;

/** Takes visitors' comments: checks, limits, judges and stores them, and tells the post's author. */
export class Reception extends Service {
  /** A private site takes none, since it shows guests nothing. */
  isOpen(blog: Blog): boolean {
    return (
      settingsOf(this.site, blog, blogCommentSettings).open && !this.site.config.private_system
    );
  }

  /** A post that the blog does not publish is not found, just like one that does not exist. */
  async openPost(blog: Blog, entryId: number | undefined): Promise<Result<Post>> {
    const entry = await this.site.instanceOf(Entries).get(entryId, undefined);
    if (failed(entry) || this.site.config.private_system) return this.fail(notFound());
    const isMember = await this.site.instanceOf(Members).roleOf(blog, { id: entry.userId });
    const [post] = await this.site.instanceOf(Posts).describe(blog, [entry]);
    if (!isMember || !post?.isPublic) return this.fail(notFound());
    return this.isOpen(blog) && post.allowComments
      ? post
      : this.error('This post takes no comments.').withStatus(403);
  }

  async receive(
    blog: Blog,
    post: Post,
    { honeypot, ...fields }: Submission,
  ): Promise<Result<Comment>> {
    const { site } = this;
    const limit = {
      name: 'comment',
      attempts: site.settings.of(commentSettings).rate_limit,
      seconds: RATE_PERIOD,
    };
    const refusal = check(fields) ?? (await site.rateLimits.attempt(limit, fields.ip));
    if (refusal) return this.fail(refusal);

    const settings = settingsOf(site, blog, blogCommentSettings);
    const feedback = { type: 'comment', ...fields, context: { blog, entry: post.entry, honeypot } };
    // The reasons are for the moderator, so they are not in the visitor's language.
    const verdict = await site.run(() =>
      site.instanceOf(JunkJudge).judge(feedback, settings.junk_threshold),
    );
    const isTrusted =
      (await site.instanceOf(Commenters).find(blog, fields.email))?.standing === 'trusted';
    let status: CommentStatus =
      verdict.moderate || (settings.moderate && !isTrusted) ? 'pending' : 'approved';
    if (verdict.isJunk) status = 'junk';

    return site.db.transaction(async () => {
      const judged = { status, junkScore: verdict.score, junkLog: verdict.log.join('\n') };
      const place = { entryId: post.entry.id, blogId: blog.id };
      const comment = await site
        .instanceOf(Comments)
        .add({ ...fields, ...judged, ...place, created: now() });
      if (failed(comment)) return this.fail(comment);
      if (comment.status === 'junk') return comment;
      await site.log({
        class: 'comment',
        message: phrase('Entry [_1] has a new comment.'),
        params: [place.entryId],
      });
      if (settings.notify) await this.#notify(blog, post, comment);
      return comment;
    });
  }

  async #notify(blog: Blog, post: Post, comment: Comment): Promise<void> {
    const { users, mail, urls, languages, config } = this.site;
    const author = await users.byId(post.entry.userId);
    if (!author?.email) return;
    await mail.send({
      to: author.email,
      template: 'new_comment',
      params: {
        comment,
        post,
        link: urls.absolute(blogPath(blog, '/comments'), { show: comment.status }),
      },
      language: languages.choose(author.language, config.default_language),
    });
  }
}

function check({ author, email, url, text }: Omit<Submission, 'honeypot'>): Failure | undefined {
  if (author === '' || author.length > COMMENT_LIMITS.author) {
    return failure('Give a name of up to [_1] characters.', COMMENT_LIMITS.author).forField(
      'author',
    );
  }
  if (text === '' || text.length > COMMENT_LIMITS.text) {
    return failure('Write a comment of up to [numf,_1] characters.', COMMENT_LIMITS.text).forField(
      'text',
    );
  }
  if (email !== '' && !isEmail(email))
    return failure('That is not an email address.').forField('email');
  if (url !== '' && !webAddress.safeParse(url).success)
    return failure('“[_1]” is not a web address.', url).forField('url');
  return undefined;
}
