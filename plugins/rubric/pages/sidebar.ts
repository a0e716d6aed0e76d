import { type App, orThrow, translate } from 'rubric-cms';
import { listingPath } from '../queries/criteria.ts';
import type { Term } from '../queries/entry-search.ts';
import { Statistics } from '../queries/statistics.ts';
import { asTree, type TagBranch } from '../tags/nesting.ts';
import { formatTags, parseTagString } from '../tags/tag-string.ts';
import { hasTag, mergeTags, type Tag, tagKey } from '../tags/tags.ts';

export interface Sidebar {
  heading: string;
  /** A tree, line by line. A tag with children leads to all of them, and so has no count. */
  tags: (TagBranch & { url: string; count?: number })[];
  cloudUrl: string;
}

const TAGS_SHOWN = 20;

/** Related tags come from this many entries, so that their cost does not grow with the result. */
export const RELATED_SAMPLE = 100;

/** Whether the listing is the whole site's or one user's, whose tags have stored counts. */
export function isWholeCollection(terms: Term[]): boolean {
  return terms.every(({ name, clause }) => name === 'user' && clause);
}

/** Tags that lead on from a listing. `sample` is the ids of some of its entries. */
export async function sidebarFor(app: App, terms: Term[], sample: number[]): Promise<Sidebar> {
  const { site, user: viewer } = app;
  const statistics = site.instanceOf(Statistics);
  const userTerm = terms.find(({ name }) => name === 'user');
  const cloudUrl = site.urls.to('/tag_cloud', { user: userTerm?.value });
  const linkedTree = (names: string[]) =>
    asTree(names).map((branch) => ({ ...branch, url: site.urls.to(narrowedPath(terms, branch)) }));

  if (isWholeCollection(terms)) {
    const top = await statistics.topTags(viewer, {
      userId: userTerm?.clause?.userId,
      limit: TAGS_SHOWN,
    });
    const counts = new Map(top.map(({ name, count }) => [tagKey(name), count]));
    const tags = linkedTree(top.map((tag) => tag.name)).map((branch) => ({
      ...branch,
      count: branch.hasChildren ? undefined : counts.get(tagKey(branch.name)),
    }));
    return { heading: translate('Tags'), tags, cloudUrl };
  }
  const chosen = terms.flatMap(({ clause }) => clause?.tags ?? []);
  const names = await statistics.tagsAmong(sample, viewer, TAGS_SHOWN + chosen.length);
  const tags = linkedTree(names.filter((name) => !hasTag(chosen, name)));
  return { heading: translate('Related tags'), tags, cloudUrl };
}

/** The listing in hand with one more tag. */
function narrowedPath(terms: Term[], { name, hasChildren }: TagBranch): string {
  const constraint = hasChildren ? 'nested_tags' : 'tags';
  const given = terms.find((term) => term.name === constraint);
  const chosen: Tag[] = given?.clause ? orThrow(parseTagString(given.value)) : [];
  const tags = formatTags(mergeTags(chosen, [{ name, value: null }]));
  return listingPath([...terms.filter((term) => term !== given).map(asPair), [constraint, tags]]);
}

export function asPair({ name, value }: Term): [string, string] {
  return [name, value];
}
