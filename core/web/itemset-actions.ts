import type { ObjectType, StoredObjects } from '../callbacks/objects.ts';
import { failed, failure, type Result } from '../errors/failure.ts';
import { translate } from '../l10n/translate.ts';
import { ExtensionPoint } from '../registries/registry.ts';
import type { Access } from './access.ts';
import type { App } from './app.ts';
import type { Body } from './response.ts';
import type { RunMode } from './run-modes.ts';

/** How the items of one type are selected. Actions never see an id that this has not vouched for. */
export interface ItemsetType<Item> {
  access: Access;
  /** Those of the items that the user may change. */
  load(app: App, ids: number[]): Promise<Item[]>;
  /** Likewise, of all the results of a list. `query` is what the list gave `itemsetActionsFor`. */
  loadAll?(app: App, query: string): Promise<Item[]>;
}

export interface Itemset<Item> {
  items: Item[];
  /** What was typed beside the menu, for an action with an `inputLabel`. */
  input: string;
}

// biome-ignore lint/suspicious/noConfusingVoidType: an action that returns nothing goes back to the list
type ActionResult = Result<Body | void>;

/** A bulk action on the selected items of a list. */
export interface ItemsetAction<Type extends ObjectType = ObjectType> {
  type: Type;
  key: string;
  /** A phrase. */
  label: string;
  /** A phrase. With it, the action needs a line of text. */
  inputLabel?: string;
  /** Decides both whether the menu offers it and whether it may run. */
  condition?(app: App): boolean;
  /** Gives a page, a failure, or nothing to go back to the list. */
  run(app: App, itemset: Itemset<StoredObjects[Type]>): ActionResult | Promise<ActionResult>;
}

export const itemsetTypes = new ExtensionPoint<ItemsetType<object>>('itemset type');
export const itemsetActions = new ExtensionPoint<ItemsetAction>('itemset action');

function availableActions(app: App, type: string): ItemsetAction[] {
  const itemsetType = app.site.registry(itemsetTypes).get(type);
  if (!itemsetType || !app.can(itemsetType.access)) return [];
  return app.site
    .registry(itemsetActions)
    .items()
    .filter((action) => action.type === type && (action.condition?.(app) ?? true));
}

/**
 * What the `itemset_form` template shows, or undefined where the user has no action. With `query`,
 * which describes the list to the type's `loadAll`, the form offers to act on all results.
 */
export function itemsetActionsFor(app: App, type: string, query?: string) {
  const actions = availableActions(app, type);
  if (actions.length === 0) return undefined;
  const inputLabels = actions.flatMap(({ inputLabel }) =>
    inputLabel ? translate(inputLabel) : [],
  );
  return {
    type,
    query,
    actions: actions.map(({ key, label }) => ({ key, label: translate(label) })),
    inputLabel: [...new Set(inputLabels)].join(' / '),
  };
}

function chosenItems(app: App, itemsetType: ItemsetType<object>): Promise<object[]> {
  const query = app.param('all_results');
  if (query && itemsetType.loadAll) return itemsetType.loadAll(app, query);
  const ids = app.request.params('id').map(Number).filter(Number.isSafeInteger);
  return itemsetType.load(app, [...new Set(ids)]);
}

async function runItemsetAction(app: App): Promise<Result<Body>> {
  const type = app.param('_type') ?? '';
  const action = availableActions(app, type).find(({ key }) => key === app.param('action_name'));
  const itemsetType = app.site.registry(itemsetTypes).get(type);
  if (!action || !itemsetType) return failure('That action is not available.').withStatus(403);

  const input = app.param('itemset_action_input')?.trim() ?? '';
  if (action.inputLabel && input === '') {
    return failure('This action needs a value for “[_1]”.', translate(action.inputLabel));
  }
  const items = (await chosenItems(app, itemsetType)) as never[];
  if (items.length === 0) return failure('Select at least one item first.');

  const result = await action.run(app, { items, input });
  return failed(result) ? result : (result ?? app.callReturn());
}

export const itemsetActionMode: RunMode = {
  name: 'itemset_action',
  paths: ['/itemset_action'],
  access: 'user',
  methods: { POST: runItemsetAction },
};
