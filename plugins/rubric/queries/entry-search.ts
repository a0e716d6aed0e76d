import { ExtensionPoint, phrase, Service } from 'rubric-cms';
import { Entries } from '../entries/entries.ts';
import type { Entry } from '../storage/entry.ts';
import type { Viewer } from '../storage/visibility.ts';
import { type Clause, constraints } from './constraints.ts';
import { type Order, QueryPlan } from './query-plan.ts';

/** Constraints by name, with their values as text. All of them must hold. */
export type Criteria = Map<string, string>;

export interface EntryQuery {
  criteria: Criteria;
  viewer: Viewer;
  order: Order;
  offset: number;
  limit: number;
  /** Where no constraint is given, show each link once, as the front page does. */
  firstOnlyByDefault?: boolean;
}

/** One of the criteria, understood. It has no clause if its name or its value is not valid. */
export interface Term {
  name: string;
  value: string;
  clause?: Clause;
}

export interface Matches {
  terms: Term[];
  /** The exact total, over all pages. */
  count: number;
  ids: number[];
}

/** Answers listings in place of the standard query, when the `entries_query` setting names it. */
export type EntriesQuery = (
  query: EntryQuery,
  standard: (query: EntryQuery) => Promise<Matches>,
) => Promise<Matches>;

export const entriesQueries = new ExtensionPoint<EntriesQuery>('entries query');

/** Finds the listed entries that meet some criteria and that the viewer may see. */
export class EntrySearch extends Service {
  async find(query: EntryQuery): Promise<Matches & { entries: Entry[] }> {
    const matches = await this.match(query);
    return {
      ...matches,
      entries: await this.site.instanceOf(Entries).getMany(matches.ids, query.viewer),
    };
  }

  /** Like `find`, without loading the entries. */
  async match(query: EntryQuery): Promise<Matches> {
    const name = this.site.instanceOf(Entries).settings.entries_query;
    const chosen = this.site.registry(entriesQueries).get(name);
    if (chosen) return chosen(query, (each) => this.#standard(each));
    const message = phrase(
      'No plugin provides the entries query “[_1]”, so the standard one is used.',
    );
    await this.site.activity.addProblem({ level: 'warning', message, params: [name] });
    return this.#standard(query);
  }

  async understand(criteria: Criteria, viewer: Viewer): Promise<Term[]> {
    const registry = this.site.registry(constraints);
    const terms: Term[] = [];
    for (const [name, value] of criteria) {
      terms.push({
        name,
        value,
        clause: await registry.get(name)?.clause(value, { site: this.site, viewer }),
      });
    }
    return terms.filter(({ clause }) => !clause || Object.keys(clause).length > 0);
  }

  async #standard(query: EntryQuery): Promise<Matches> {
    const { criteria, viewer, order, offset, limit } = query;
    const terms = await this.understand(criteria, viewer);
    const clauses = terms.flatMap((term) => term.clause ?? []);
    if (clauses.length < terms.length) return { terms, count: 0, ids: [] };
    if (clauses.length === 0 && query.firstOnlyByDefault) clauses.push({ firstOnly: true });

    const plan = await QueryPlan.for(this.site.db, viewer, clauses);
    return { terms, ...(await plan.page({ order, offset, limit })) };
  }
}
