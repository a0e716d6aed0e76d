import { type App, translate } from 'rubric-cms';
import { listingPath } from '../queries/criteria.ts';
import type { Term } from '../queries/entry-search.ts';
import { Statistics } from '../queries/statistics.ts';
import { formatTags } from '../tags/tag-string.ts';
import { hasTag } from '../tags/tags.ts';

export interface Sidebar {
  heading: string;
  tags: { name: string; url: string; count?: number }[];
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
  const statistics = app.site.instanceOf(Statistics);
  const userTerm = terms.find(({ name }) => name === 'user');
  const chosen = terms.find(({ name }) => name === 'tags')?.clause?.tags ?? [];
  const others = terms.filter(({ name }) => name !== 'tags');
  const narrowedTo = (name: string) => {
    const tags = formatTags([...chosen, { name, value: null }]);
    return app.site.urls.to(listingPath([...others.map(asPair), ['tags', tags]]));
  };
  const cloudUrl = app.site.urls.to('/tag_cloud', { user: userTerm?.value });

  if (isWholeCollection(terms)) {
    const top = await statistics.topTags(app.user, {
      userId: userTerm?.clause?.userId,
      limit: TAGS_SHOWN,
    });
    const tags = top.map(({ name, count }) => ({ name, count, url: narrowedTo(name) }));
    return { heading: translate('Tags'), tags, cloudUrl };
  }
  const names = await statistics.tagsAmong(sample, app.user, TAGS_SHOWN + chosen.length);
  const tags = names
    .filter((name) => !hasTag(chosen, name))
    .map((name) => ({ name, url: narrowedTo(name) }));
  return { heading: translate('Related tags'), tags, cloudUrl };
}

export function asPair({ name, value }: Term): [string, string] {
  return [name, value];
}
