// The visitor's side: the comments and the form on a static page, and the page that answers the form.

import {
  type App,
  type Failure,
  failed,
  type Plugin,
  type RunMode,
  singleLine,
  translate,
} from 'rubric-cms';
import { blogOf, blogPath, type Post } from 'rubric-cms/plugins/weblog';
import { Comments } from './comments.ts';
import { HONEYPOT_FIELD } from './junk-filters.ts';
import { Reception, type Submission } from './reception.ts';

/** Holds no email or IP address, since themes publish what they are given. */
interface CommentView {
  id: number;
  author: string;
  url: string;
  created: number;
  html: string;
}

declare module 'rubric-cms/plugins/weblog' {
  interface PostView {
    comments?: CommentView[];
    /** Where the form goes, if the post takes comments. */
    commentUrl?: string;
  }
}

declare module 'rubric-cms' {
  interface Templates {
    comment_reply: { post: Post; isSent: boolean };
    // These are parts of other templates, and so fire `template_source` only.
    'theme/comments': Record<string, unknown>;
    comment_fields: Record<string, unknown>;
  }
}

export function addCommentsToThemes(plugin: Plugin): void {
  const { site } = plugin;
  const comments = site.instanceOf(Comments);
  plugin.addCallback('template_source.theme/entry', 5, (_callback, { template }) => {
    if (template.has('POST', 'FEEDBACK'))
      template.append('POST', 'FEEDBACK', '<MT_INCLUDE name="theme/comments">');
  });
  plugin.addCallback('LoadPosts', 5, async (_callback, { blog, posts }) => {
    const isOpen = site.instanceOf(Reception).isOpen(blog);
    const approved = await comments.approved(
      posts.map(({ id }) => id),
      blog,
    );
    for (const post of posts) {
      post.comments = approved.get(post.id)?.map(({ id, author, url, created, text }) => {
        return { id, author, url, created, html: comments.htmlOf({ text }) };
      });
      if (isOpen && post.allowComments)
        post.commentUrl = site.urls.absolute(blogPath(blog, `/comment/${post.id}`));
    }
  });
}

function readSubmission({ request }: App): Submission {
  const line = (name: string) => singleLine(request.form.get(name) ?? '');
  return {
    author: line('author'),
    email: line('email'),
    url: line('url').replace(/^(?=[\w-]+(\.[\w-]+)+(\/|$))/, 'https://'),
    text: (request.form.get('text') ?? '').replace(/\r\n?/g, '\n').trim(),
    honeypot: line(HONEYPOT_FIELD),
    ip: request.remoteIp,
  };
}

/** Junk gets the answer of a comment that is held, so that its sender learns nothing. */
async function answer(app: App) {
  const reception = app.site.instanceOf(Reception);
  const blog = await blogOf(app);
  if (failed(blog)) return blog;
  const post = await reception.openPost(blog, app.numberParam('id'));
  if (failed(post)) return post;
  if (blog.language) app.site.setLanguage(blog.language);

  const fields = readSubmission(app);
  let refusal: Failure | undefined;
  if (!app.request.isSafe) {
    const comment = await reception.receive(blog, post, fields);
    if (!failed(comment)) {
      const sent = comment.status === 'approved' ? 'published' : 'held';
      return app.redirect(app.site.urls.to(app.request.path, { sent }), { status: 303 });
    }
    refusal = comment;
    app.response.code = refusal.status;
  }
  const sent = refusal ? undefined : app.param('sent');
  return app.buildPage('comment_reply', {
    page_title: sent ? translate('Thank you') : translate('Leave a comment'),
    error_message: refusal?.message,
    post,
    fields,
    isSent: sent !== undefined,
    isHeld: sent === 'held',
  });
}

export const commentMode: RunMode = {
  name: 'comment',
  paths: ['/blogs/:blog/comment/:id'],
  access: 'anyone',
  session: false,
  methods: { GET: answer, POST: answer },
};
