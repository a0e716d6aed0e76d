// The plugin, and what it offers to plugins that require it, as `rubric-cms/plugins/weblog`.

export {
  type Blog,
  type BlogRole,
  blogFolder,
  blogUrl,
  matchesTags,
  publicationOf,
  timeZoneOf,
} from './blogs/blog.ts';
export { type BlogChanges, Blogs } from './blogs/blogs.ts';
export { type Member, Members } from './blogs/members.ts';
export { addBlogSettings, settingsOf, webAddress } from './blogs/settings.ts';
export { blogOf, blogParams, blogPath, inBlog } from './pages/blog-access.ts';
export { default } from './plugin.ts';
export {
  HTML,
  joinExtended,
  markupFromMovableType,
  markupToMovableType,
  splitExtended,
  withMarkup,
} from './posts/markup.ts';
export { type Post, type PostChanges, Posts } from './posts/posts.ts';
export { Revisions } from './posts/revisions.ts';
export { Schedule } from './posts/schedule.ts';
export { Uploads } from './posts/uploads.ts';
export { Announcer } from './publishing/announcer.ts';
export { blogFiles } from './publishing/edition.ts';
export type { PostView } from './publishing/post-views.ts';
export { WeblogPublisher } from './publishing/weblog-publisher.ts';
export {
  type CommentStore,
  commentStores,
  type PortableComment,
} from './transfer/comment-store.ts';
export { formatTagList, parseTagList } from './transfer/movable-type-fields.ts';
