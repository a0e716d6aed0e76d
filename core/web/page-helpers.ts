import type { HelperOptions } from 'handlebars';
import type { Rubric } from '../site/rubric.ts';
import { safeHtml, type TemplateHelper, withoutOptions } from '../templates/helpers.ts';
import { escapeHtml } from '../text/escape.ts';
import type { Access } from './access.ts';
import { MainApp } from './app.ts';
import { currentApp, currentExchange } from './exchange.ts';
import { itemsetActionsFor } from './itemset-actions.ts';
import { isCrossOrigin } from './magic-tokens.ts';
import { type MenuName, menuLinks } from './menus.ts';
import { pluginActionLinks } from './plugin-actions.ts';

/** The fields of a form that is being shown again, unless another site sent them. */
function refusedForm(): URLSearchParams | undefined {
  const exchange = currentExchange();
  const { failure, request } = exchange;
  return failure && request.form.size > 0 && !isCrossOrigin(exchange) ? request.form : undefined;
}

const formHelpers: Record<string, TemplateHelper> = {
  magic_field: () => {
    const token = currentExchange().session.magicToken;
    return safeHtml(`<input type="hidden" name="magic_token" value="${token}">`);
  },
  typed: withoutOptions((name: string, initial?: unknown) => refusedForm()?.get(name) ?? initial),
  checked: withoutOptions((name: string, initial?: unknown) => {
    const isChecked = refusedForm()?.has(name) ?? Boolean(initial);
    return isChecked ? 'checked' : '';
  }),
  selected: withoutOptions((name: string, option: unknown, initial?: unknown) => {
    const chosen = refusedForm()?.get(name) ?? initial ?? '';
    return String(chosen) === String(option) ? 'selected' : '';
  }),
  invalid: (name: string) => {
    const isAtFault = currentExchange().failure?.field === name;
    return isAtFault ? safeHtml('aria-invalid="true" aria-describedby="form-error"') : '';
  },
};

/** Adds the template helpers that know the site's addresses and the request in hand. */
export function addPageHelpers(site: Rubric): void {
  const app = () => currentApp() ?? site.instanceOf(MainApp);
  const helpers: Record<string, TemplateHelper> = {
    ...formHelpers,
    site_link: (path: string, ...rest: unknown[]) => {
      const { hash } = rest.pop() as HelperOptions;
      const segments = rest.map((segment) => `/${encodeURIComponent(String(segment))}`);
      return site.urls.to(path + segments.join(''), hash);
    },
    mt_action: withoutOptions((mode: string, ...pairs: string[]) => {
      const names = pairs.filter((_value, index) => index % 2 === 0);
      const args = Object.fromEntries(names.map((name, index) => [name, pairs[index * 2 + 1]]));
      // Handlebars would also escape "=", which is valid but unlike the documented output.
      return safeHtml(escapeHtml(app().uri({ mode, args })));
    }),
    can: (access: Access) => app().can(access),
    menu: (name: MenuName) => menuLinks(app(), name),
    plugin_actions: withoutOptions((where: string, id?: number) =>
      pluginActionLinks(app(), where, id),
    ),
    itemset_actions: (type: string) => itemsetActionsFor(app(), type),
  };
  for (const [name, helper] of Object.entries(helpers))
    site.templates.compiler.addHelper(name, helper);
}
