import { translate } from '../l10n/translate.ts';
import { ExtensionPoint } from '../registries/registry.ts';
import { queryString } from '../site/urls.ts';
import type { Access } from './access.ts';
import type { App } from './app.ts';

/** A link that a plugin adds to a list or an edit page. It is given `from` and, for an item, `id`. */
export interface PluginAction {
  /** A list, such as `list_entries`, or a type, such as `entry`. */
  where: string;
  /** A phrase. */
  label: string;
  /** A path within the site, which may have a query. */
  link: string;
  /** Who sees the link. The default is `user`. The mode that it leads to checks for itself. */
  access?: Access;
}

export interface PluginActionLink {
  label: string;
  href: string;
  plugin: string;
}

export const pluginActions = new ExtensionPoint<PluginAction>('plugin action');

export function pluginActionLinks(app: App, where: string, id?: number): PluginActionLink[] {
  return app.site
    .registry(pluginActions)
    .entries()
    .filter(({ item }) => item.where === where && app.can(item.access ?? 'user'))
    .map(({ item, owner }) => {
      const link = item.link.replace(/[?&]$/, '');
      const query = queryString({ from: where, id });
      const href = app.site.urls.to(link + (link.includes('?') ? `&${query.slice(1)}` : query));
      return { label: translate(item.label), href, plugin: owner };
    });
}
