import { domainToUnicode } from 'node:url';
import { type App, phrase, type SafeHtml, safeHtml, translate } from 'rubric-cms';
import { bodyHtml } from '../entries/body.ts';
import { hostOf } from '../links/canonical.ts';
import { isFollowable } from '../links/schemes.ts';
import { listingPath } from '../queries/criteria.ts';
import { Statistics } from '../queries/statistics.ts';
import { excerptOf } from '../search/highlight.ts';
import type { Entry } from '../storage/entry.ts';
import { formatTag } from '../tags/tag-string.ts';
import { hasTag, isSystemTag, SYSTEM_TAGS, type Tag } from '../tags/tags.ts';

/** An entry with what its templates show of it. */
export interface EntryView extends Entry {
  permalink: string;
  /** The link, if it is safe to follow. */
  href?: string;
  host: string;
  userUrl: string;
  tagLinks: { label: string; url: string }[];
  badges: string[];
  bodyHtml?: SafeHtml;
  /** Plain text around a search's match in the body. */
  excerpt?: string;
  /** Set where the viewer can see more entries than this one for the same link. */
  savers?: { count: number; url: string };
  isOwn: boolean;
  canEdit: boolean;
  canCopy: boolean;
}

const STATUS_BADGES = { draft: phrase('Draft'), scheduled: phrase('Scheduled') };
const TAG_BADGES = {
  [SYSTEM_TAGS.private]: phrase('Private'),
  [SYSTEM_TAGS.nolist]: phrase('Unlisted'),
  [SYSTEM_TAGS.unread]: phrase('Unread'),
  [SYSTEM_TAGS.archived]: phrase('Archived'),
};

export function tagUrl({ site }: App, tag: Tag, userName?: string): string {
  const ofUser: [string, string][] = userName === undefined ? [] : [['user', userName]];
  return site.urls.to(listingPath([...ofUser, ['tags', formatTag(tag)]]));
}

export function userPath(name: string): string {
  return listingPath([['user', name]]);
}

/** Takes one statement, however many the entries. */
export async function viewEntries(
  app: App,
  entries: Entry[],
  { withBodies = false, words = [] }: { withBodies?: boolean; words?: string[] } = {},
) {
  const hashes = entries.flatMap((entry) => entry.uriHash ?? []);
  const perLink = await app.site.instanceOf(Statistics).entriesPerLink(hashes, app.user);
  return entries.map((entry): EntryView => {
    const count = perLink.get(entry.uriHash ?? '') ?? 0;
    return {
      ...viewEntry(app, entry),
      bodyHtml: withBodies && entry.body !== null ? safeHtml(bodyHtml(app.site, entry)) : undefined,
      excerpt: excerptOf(entry.body ?? '', words),
      savers:
        count > 1 ? { count, url: app.site.urls.to('/link', { md5: entry.uriHash }) } : undefined,
    };
  });
}

function viewEntry(app: App, entry: Entry): EntryView {
  const { urls } = app.site;
  const { uri, tags } = entry;
  const isOwn = entry.userId === app.user?.id;
  return {
    ...entry,
    permalink: urls.to(`/entry/${entry.id}`),
    href: uri !== null && isFollowable(uri) ? uri : undefined,
    host: uri === null ? '' : displayHost(uri),
    userUrl: urls.to(userPath(entry.userName)),
    tagLinks: tags
      .filter((tag) => !isSystemTag(tag.name))
      .map((tag) => ({
        label: tag.value === null ? tag.name : `${tag.name}:${tag.value}`,
        url: tagUrl(app, tag),
      })),
    badges: isOwn ? badgesOf(entry) : [],
    isOwn,
    canEdit: isOwn && app.can('author'),
    canCopy: !isOwn && uri !== null && app.can('author'),
  };
}

function displayHost(uri: string): string {
  const host = hostOf(uri).replace(/^www\./, '');
  if (host === '') return uri.slice(0, 40);
  return host.includes('xn--') ? domainToUnicode(host) || host : host;
}

function badgesOf({ status, tags }: Entry): string[] {
  const fromTags = Object.entries(TAG_BADGES).flatMap(([name, label]) =>
    hasTag(tags, name) ? label : [],
  );
  const labels = status === 'published' ? fromTags : [STATUS_BADGES[status], ...fromTags];
  return labels.map((label) => translate(label));
}
