import { type Access, App, type ModeHandler, notFound, type RunMode } from 'rubric-cms';
import { showError } from './answers.ts';
import { authenticate } from './authentication.ts';
import { getNote, listNotes } from './notes.ts';
import {
  allPosts,
  getPosts,
  lastUpdate,
  postDates,
  recentPosts,
  suggestTags,
} from './reading-posts.ts';
import { deleteTag, getTags, renameTag } from './tags.ts';
import { getSecret, getToken } from './user.ts';
import { addPost, deletePost } from './writing-posts.ts';

/** Everything is a GET, writes too, which is why no session may count. Some clients post a form. */
function endpoint(path: string, access: Access, handler: ModeHandler): RunMode {
  return {
    name: path.match(/\w+/g)?.join('_') ?? '',
    paths: [path],
    access,
    session: false,
    authenticate,
    showError,
    methods: { GET: handler, POST: handler },
  };
}

export class PinboardApp extends App {
  static override id = 'pinboard';
  override basePath = '/v1';
  override startMode = 'unknown';

  override setup(): void {
    this.addMethods(
      endpoint('/posts/update', 'user', lastUpdate),
      endpoint('/posts/get', 'user', getPosts),
      endpoint('/posts/recent', 'user', recentPosts),
      endpoint('/posts/all', 'user', allPosts),
      endpoint('/posts/dates', 'user', postDates),
      endpoint('/posts/suggest', 'user', suggestTags),
      endpoint('/posts/add', 'author', addPost),
      endpoint('/posts/delete', 'author', deletePost),
      endpoint('/tags/get', 'user', getTags),
      endpoint('/tags/rename', 'author', renameTag),
      endpoint('/tags/delete', 'author', deleteTag),
      endpoint('/user/secret', 'user', getSecret),
      endpoint('/user/api_token', 'user', getToken),
      endpoint('/notes/list', 'user', listNotes),
      endpoint('/notes/:id', 'user', getNote),
      endpoint('/*unknown', 'user', notFound),
    );
  }

  /** A write is a GET, so no cache may answer for one. */
  override preRun(): void {
    this.response.setHeader('Cache-Control', 'no-store');
  }
}
