import { failure, orThrow, type RpcValue, sql, translate, type User } from 'rubric-cms';
import { Entries, isSystemTag, visibleTo } from 'rubric-cms/plugins/rubric';
import {
  Blogs,
  blogUrl,
  markupToMovableType,
  type Post,
  type PostChanges,
  Posts,
  Schedule,
  Uploads,
} from 'rubric-cms/plugins/weblog';
import { type Call, isTrue, type RpcMethod, rpcMethods, type Struct } from './call.ts';
import {
  bloggerToStruct,
  tagNamesOf,
  textOf,
  toBloggerStruct,
  toChanges,
  toStruct,
  toTitleStruct,
  withTagNames,
} from './post-structs.ts';

const MOST_RECENT_POSTS = 500;
const USUAL_RECENT_POSTS = 20;

// In what follows, `at` is the place of the blog's or the post's id, which the user's name and token
// follow. It is 1 in Blogger's methods, which start with a key that nothing uses.

async function newPost(call: Call, at: number, struct: Struct): Promise<string> {
  const user = await call.user(at + 1);
  const changes = toChanges(struct, isTrue(call.params[at + 4]));
  const post = orThrow(
    await call.site.instanceOf(Posts).save(await call.blog(at, user), user, changes),
  );
  return String(post.entry.id);
}

async function changePost(
  call: Call,
  at: number,
  changesTo: (post: Post) => PostChanges,
): Promise<true> {
  const user = await call.user(at + 1);
  const { blog, post } = await call.post(at, user);
  orThrow(await call.site.instanceOf(Posts).save(blog, user, changesTo(post), post.entry.id));
  return true;
}

function editPost(call: Call, at: number, struct: Struct): Promise<true> {
  return changePost(call, at, (post) => toChanges(struct, isTrue(call.params[at + 4]), post));
}

async function getPost(call: Call, at: number): Promise<Post> {
  return (await call.post(at, await call.user(at + 1))).post;
}

async function recentPosts(call: Call, at: number): Promise<Post[]> {
  const user = await call.user(at + 1);
  const wanted = call.params[at + 3] === undefined ? USUAL_RECENT_POSTS : call.number(at + 3);
  return call.site
    .instanceOf(Posts)
    .list(await call.blog(at, user), user, {}, Math.min(wanted, MOST_RECENT_POSTS));
}

async function deletePost(call: Call): Promise<RpcValue> {
  const { entry } = await getPost(call, 1);
  orThrow(await call.site.instanceOf(Entries).trash([entry]));
  return true;
}

async function usersBlogs(call: Call): Promise<Struct[]> {
  const blogs = await call.site.instanceOf(Blogs).of(await call.user(1));
  return blogs.map((blog) => ({
    blogid: String(blog.id),
    blogName: blog.name,
    url: blogUrl(call.site, blog),
  }));
}

/** The names of the user's tags. A category's id is its name. */
async function tagNames(call: Call): Promise<string[]> {
  const user = await call.user(1);
  await call.blog(0, user);
  const rows = await call.site.db.rows<{ name: string }>(sql`
    select min(name) as name from entry_tags
    where user_id = ${user.id} and ${visibleTo(user, 'entry_tags')} group by key order by key`);
  return rows.map(({ name }) => name).filter((name) => !isSystemTag(name));
}

async function newMediaObject(call: Call): Promise<Struct> {
  const user = await call.user(1);
  const file = call.struct(3);
  const bits = Buffer.isBuffer(file.bits)
    ? file.bits
    : Buffer.from(textOf(file, 'bits') ?? '', 'base64');
  const blog = await call.blog(0, user);
  const upload = orThrow(
    await call.site.instanceOf(Uploads).add(blog, user, textOf(file, 'name') ?? '', bits),
  );
  return { url: upload.url, file: upload.name };
}

function userInfo({ id, name, email }: User): Struct {
  return { userid: String(id), nickname: name, firstname: name, lastname: '', email, url: '' };
}

const noTemplates: RpcMethod = () =>
  failure('Templates are files, and cannot be read or changed through this API.');

const blogger: Record<string, RpcMethod> = {
  newPost: (call) => newPost(call, 1, bloggerToStruct(call.text(4))),
  editPost: (call) => editPost(call, 1, bloggerToStruct(call.text(4))),
  deletePost,
  getPost: async (call) => toBloggerStruct(await getPost(call, 1)),
  getRecentPosts: async (call) => (await recentPosts(call, 1)).map(toBloggerStruct),
  getUsersBlogs: usersBlogs,
  getUserInfo: async (call) => userInfo(await call.user(1)),
  getTemplate: noTemplates,
  setTemplate: noTemplates,
};

const metaWeblog: Record<string, RpcMethod> = {
  newPost: (call) => newPost(call, 0, call.struct(3)),
  editPost: (call) => editPost(call, 0, call.struct(3)),
  deletePost,
  getPost: async (call) => toStruct(await getPost(call, 0)),
  getRecentPosts: async (call) => (await recentPosts(call, 0)).map(toStruct),
  getUsersBlogs: usersBlogs,
  getCategories: async (call) =>
    (await tagNames(call)).map((name) => ({
      categoryId: name,
      categoryName: name,
      title: name,
      description: name,
    })),
  newMediaObject,
};

const mt: Record<string, RpcMethod> = {
  getRecentPostTitles: async (call) => (await recentPosts(call, 0)).map(toTitleStruct),
  getCategoryList: async (call) =>
    (await tagNames(call)).map((name) => ({ categoryId: name, categoryName: name })),
  getTagList: async (call) =>
    (await tagNames(call)).map((name) => ({ tagId: name, tagName: name })),
  getPostCategories: async (call) =>
    tagNamesOf(await getPost(call, 0)).map((name, index) => ({
      categoryId: name,
      categoryName: name,
      isPrimary: index === 0,
    })),
  setPostCategories(call) {
    const chosen = call
      .structs(3)
      .toSorted((a, b) => Number(isTrue(b.isPrimary)) - Number(isTrue(a.isPrimary)));
    const names = chosen.map((category) => textOf(category, 'categoryId') ?? '');
    return changePost(call, 0, ({ entry }) => ({
      entry: { tags: withTagNames(entry.tags, names) },
    }));
  },
  publishPost: (call) => changePost(call, 0, () => ({ entry: { status: 'published' } })),
  // Rubric sends TrackBacks and takes none.
  getTrackbackPings: () => [],
  supportedTextFilters: ({ site }) =>
    site.textFilters.registry
      .entries()
      .map(({ key, item }) => ({ key: markupToMovableType(key), label: translate(item.label) })),
  supportedMethods: ({ site }) => site.registry(rpcMethods).keys(),
  async getNextScheduled(call) {
    const user = await call.user(0);
    const blogs = await call.site.instanceOf(Blogs).of(user);
    return (await call.site.instanceOf(Schedule).nextScheduled(user, blogs)) ?? '';
  },
  async publishScheduledFuturePosts(call) {
    const user = await call.user(1);
    await call.blog(0, user);
    return {
      responseCode: 'success',
      publishedCount: orThrow(await call.site.instanceOf(Schedule).releaseDue(user)),
    };
  },
  async runPeriodicTasks(call) {
    if ((await call.user(0)).role !== 'admin')
      return failure('Your account may not do this.').withStatus(403);
    orThrow(await call.site.tasks.run());
    return { responseCode: 'success' };
  },
};

export const standardMethods = Object.entries({ blogger, metaWeblog, mt }).flatMap(
  ([api, methods]) =>
    Object.entries(methods).map(([name, method]) => ({ name: `${api}.${name}`, method })),
);
