import type { App } from 'rubric-cms';
import { tagKey } from 'rubric-cms/plugins/rubric';
import { Bookmarks, type UsedTag } from 'rubric-cms/plugins/transfer';
import { linkdingTags } from './bookmark-json.ts';

/** linkding's keywords, in the syntax of the site's search. */
const KEYWORDS = new Map([
  ['!unread', 'is:unread'],
  ['!untagged', 'is:untagged'],
  ['not', '-'],
  ['and', ''],
]);

/** A quotation, which stays as it is, or a word that may be syntax. */
const TOKEN = /"[^"]*"|(?<![^\s(])(?:(?:not|and)\s+|[!#][^\s()]+)/gi;

/** Rewrites what is linkding's own in a search: its keywords, and its spelling of tags. */
export async function toSiteSearch({ site, user }: App, search: string): Promise<string> {
  const mayBeRespelled = user && search.includes('#') && search.includes(linkdingTags.joiner);
  const used = mayBeRespelled ? await site.instanceOf(Bookmarks).tagsOf(user, linkdingTags) : [];
  const byTerm = new Map(used.map((each) => [tagKey(`#${each.word}`), each]));
  return search.replace(TOKEN, (token) => {
    const key = tagKey(token.trim());
    return KEYWORDS.get(key) ?? termFor(byTerm.get(key)) ?? token;
  });
}

/** Undefined where the client's spelling is the true one. */
function termFor(used: UsedTag | undefined): string | undefined {
  const names = used?.tags.filter(({ value }) => value === null).map(({ name }) => name) ?? [];
  if (!names.some((name) => /[\s,]/.test(name))) return undefined;
  return `(${names.map((name) => `#"${name}"`).join(' or ')})`;
}
