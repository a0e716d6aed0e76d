// Every operation of the API, once. Both the run modes and the OpenAPI description are made from this.

import type { Access, App, ModeHandler, z } from 'rubric-cms';
import {
  checkUrl,
  createBookmark,
  deleteBookmark,
  getBookmark,
  setArchived,
  updateBookmark,
} from './bookmark-endpoints.ts';
import { listActive, listArchived, listShared } from './bookmark-lists.ts';
import * as schemas from './schemas.ts';
import { MAX_SNAPSHOT_BYTES, receiveSnapshot } from './snapshot-endpoints.ts';
import { createTag, getTag, listTags } from './tags.ts';

export interface Operation {
  summary: string;
  handler: ModeHandler;
  /** The names of its query parameters. */
  query?: string[];
  /** `upload` is a multipart form with a `url` and a `file`. */
  body?: z.ZodType | 'upload';
  /** The default is 200, or 204 if there is no answer. */
  status?: number;
  answer?: z.ZodType;
}

export interface Resource {
  /** To read it. The default is `user`. Every other method needs an author. */
  access?: Access;
  maxBodySize?: number;
  methods: Partial<Record<'GET' | 'POST' | 'PUT' | 'PATCH' | 'DELETE', Operation>>;
}

const { bookmark, tag, pageOf } = schemas;
const PAGING = ['limit', 'offset'];
const FILTERS = [...PAGING, 'q', 'sort', 'unread', 'shared', 'added_since', 'modified_since'];

const bookmarkList = { query: FILTERS, answer: pageOf(bookmark) };
const update: Operation = {
  summary: 'Changes the fields that are given',
  handler: updateBookmark,
  body: schemas.bookmarkChanges,
  answer: bookmark,
};

/** linkding's preferences, with the values that describe this site. */
function getProfile(app: App): string {
  return app.json({
    theme: 'auto',
    bookmark_date_display: 'relative',
    bookmark_link_target: '_blank',
    web_archive_integration: 'disabled',
    tag_search: 'lax',
    enable_sharing: true,
    enable_public_sharing: !app.site.config.private_system,
    enable_favicons: false,
    display_url: false,
    permanent_notes: false,
    search_preferences: { sort: 'added_desc', shared: 'off', unread: 'off' },
  } satisfies z.output<typeof schemas.profile>);
}

/** By path. A fixed path stands before the pattern that would also match it. */
export const resources: Record<string, Resource> = {
  '/bookmarks': {
    methods: {
      GET: {
        summary: 'Lists bookmarks that are not archived',
        handler: listActive,
        ...bookmarkList,
      },
      POST: {
        summary: 'Saves a link, or changes the bookmark that it has',
        handler: createBookmark,
        query: ['disable_scraping'],
        body: schemas.newBookmark,
        status: 201,
        answer: bookmark,
      },
    },
  },
  '/bookmarks/archived': {
    methods: {
      GET: { summary: 'Lists archived bookmarks', handler: listArchived, ...bookmarkList },
    },
  },
  '/bookmarks/shared': {
    access: 'visitor',
    methods: {
      GET: {
        summary: 'Lists everyone’s public bookmarks',
        handler: listShared,
        ...bookmarkList,
        query: [...FILTERS, 'user'],
      },
    },
  },
  '/bookmarks/check': {
    methods: {
      GET: {
        summary: 'Gives a link’s bookmark, and what its page says of itself',
        handler: checkUrl,
        query: ['url'],
        answer: schemas.check,
      },
    },
  },
  '/bookmarks/singlefile': {
    access: 'author',
    maxBodySize: MAX_SNAPSHOT_BYTES,
    methods: {
      POST: {
        summary: 'Stores a snapshot of a page, and saves its link if that is new',
        handler: receiveSnapshot,
        body: 'upload',
        status: 201,
        answer: schemas.message,
      },
    },
  },
  '/bookmarks/:id': {
    methods: {
      GET: { summary: 'Gives a bookmark', handler: getBookmark, answer: bookmark },
      PUT: update,
      PATCH: update,
      DELETE: { summary: 'Deletes a bookmark', handler: deleteBookmark },
    },
  },
  '/bookmarks/:id/archive': {
    methods: { POST: { summary: 'Archives a bookmark', handler: setArchived(true) } },
  },
  '/bookmarks/:id/unarchive': {
    methods: {
      POST: { summary: 'Takes a bookmark out of the archive', handler: setArchived(false) },
    },
  },
  '/tags': {
    methods: {
      GET: { summary: 'Lists tags', handler: listTags, query: PAGING, answer: pageOf(tag) },
      POST: {
        summary: 'Makes a tag, or gives the one of that name',
        handler: createTag,
        body: schemas.newTag,
        status: 201,
        answer: tag,
      },
    },
  },
  '/tags/:id': { methods: { GET: { summary: 'Gives a tag', handler: getTag, answer: tag } } },
  '/user/profile': {
    methods: {
      GET: {
        summary: 'Gives the user’s preferences',
        handler: getProfile,
        answer: schemas.profile,
      },
    },
  },
};
