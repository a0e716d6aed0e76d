import { type App, failed, failure, type RunMode, translate } from 'rubric-cms';
import { BLOG_ROLES, type Blog, type BlogRole } from '../blogs/blog.ts';
import { type Member, Members } from '../blogs/members.ts';
import { blogParams, blogPath, inBlog } from './blog-access.ts';

declare module 'rubric-cms' {
  interface Templates {
    blog_members: { blog: Blog; members: Member[] };
  }
}

async function showMembers(app: App, blog: Blog) {
  const members = await app.site.instanceOf(Members).of(blog);
  return app.buildPage('blog_members', {
    ...(await blogParams(app, blog, translate('Members'))),
    members: members.map((member) => ({
      ...member,
      roleLabel: translate(BLOG_ROLES[member.role]),
    })),
    roles: Object.entries(BLOG_ROLES).map(([key, label]) => ({ key, label: translate(label) })),
  });
}

/** An owner changes anyone's place. Any member may leave, since a blog publishes its members' entries. */
async function changeMember(app: App, blog: Blog) {
  const members = app.site.instanceOf(Members);
  const leaver = app.param('remove');
  const user = await app.site.users.named(leaver ?? app.param('user')?.trim() ?? '');
  if (failed(user)) return user.withStatus(400).forField('user');
  const isLeaving = leaver !== undefined && user.id === app.loggedInUser.id;
  if (!isLeaving && !(await members.rightsOf(blog, app.loggedInUser)).manage) {
    return failure('Your account may not do this.').withStatus(403);
  }
  const role = app.param('role') ?? 'author';
  if (!Object.hasOwn(BLOG_ROLES, role))
    return failure('There is no role “[_1]”.', role).forField('role');

  const changed = await members.set(
    blog,
    user,
    leaver === undefined ? (role as BlogRole) : undefined,
  );
  if (failed(changed)) return changed;
  return app.redirectTo(
    isLeaving ? '/blogs' : blogPath(blog, '/members'),
    translate('The members are changed.'),
  );
}

export const membersMode: RunMode = {
  name: 'blog_members',
  paths: ['/blogs/:blog/members'],
  access: 'author',
  methods: { GET: inBlog('any', showMembers), POST: inBlog('any', changeMember) },
};
