import { ExtensionPoint, type Plugin, sql, translate } from 'rubric-cms';
import {
  anyOf,
  type Clause,
  type Constraint,
  type ConstraintContext,
  conditionOf,
  constraints,
  mergeClauses,
} from '../queries/constraints.ts';
import { MAX_TEXT_LENGTH } from '../queries/text-constraints.ts';
import { countTerms, parseSearch, type Search } from './syntax.ts';

const MAX_TERMS = 50;

/** For each operator, the name of the constraint that it stands for. */
const searchOperators = new ExtensionPoint<string>('search operator');

export const standardOperators: Record<string, string> = {
  '#': 'nested_tags',
  site: 'site',
  user: 'user',
  before: 'created_before',
  after: 'created_after',
  is: 'is',
};

/** Makes `NAME:VALUE` in a search mean `/entries/CONSTRAINT/VALUE`. A name is lower-case letters and `_`. */
export function addSearchOperator(plugin: Plugin, name: string, constraint = name): void {
  plugin.register(searchOperators, name, constraint);
}

/** The search box. */
export const searchConstraint: Constraint = {
  async clause(text, context) {
    if (text.trim() === '') return {};
    if (text.length > MAX_TEXT_LENGTH) return undefined;
    const search = parseSearch(text);
    if (countTerms(search) > MAX_TERMS) return undefined;
    const description = translate('matching “[_1]”', text.trim());
    return { ...(await compile(search, context)), description };
  },
};

async function compile(search: Search, context: ConstraintContext): Promise<Clause> {
  const compileAll = (parts: Search[]) => Promise.all(parts.map((part) => compile(part, context)));
  switch (search.kind) {
    case 'all':
      return mergeClauses(await compileAll(search.parts));
    case 'any': {
      const clauses = await compileAll(search.parts);
      return { where: anyOf(clauses.map(conditionOf)), words: mergeClauses(clauses).words };
    }
    case 'not':
      // A plain `not` would also drop the entries for which the condition is null.
      return { where: sql`(${conditionOf(await compile(search.part, context))}) is not true` };
    case 'operator': {
      const constraint = context.site.registry(searchOperators).get(search.name);
      const clause = constraint && (await clauseOf(constraint, search.value, context));
      return clause || compile({ kind: 'text', text: search.typed }, context);
    }
    case 'text':
      return (await clauseOf('text', search.text, context)) ?? {};
  }
}

/** Undefined where the value is not valid, or asks for nothing. */
async function clauseOf(
  name: string,
  value: string,
  context: ConstraintContext,
): Promise<Clause | undefined> {
  const clause = await context.site.registry(constraints).get(name)?.clause(value, context);
  return clause && Object.keys(clause).length > 0 ? clause : undefined;
}
