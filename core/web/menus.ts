import { translate } from '../l10n/translate.ts';
import { ExtensionPoint } from '../registries/registry.ts';
import type { Access } from './access.ts';
import type { App } from './app.ts';

export type MenuName = 'main' | 'account' | 'admin' | 'footer';

export interface MenuItem {
  menu: MenuName;
  /** A phrase. */
  label: string;
  /** A path within the site. */
  path: string | ((app: App) => string);
  access: Access;
  /** Lower comes first. The default is 50. */
  order?: number;
}

export interface MenuLink {
  label: string;
  href: string;
  isCurrent: boolean;
}

export const menuItems = new ExtensionPoint<MenuItem>('menu item');

const DEFAULT_ORDER = 50;

/** The links of one menu that the user may follow. */
export function menuLinks(app: App, menu: MenuName): MenuLink[] {
  return app.site
    .registry(menuItems)
    .items()
    .filter((item) => item.menu === menu && app.can(item.access))
    .sort((a, b) => (a.order ?? DEFAULT_ORDER) - (b.order ?? DEFAULT_ORDER))
    .map((item) => {
      const path = typeof item.path === 'string' ? item.path : item.path(app);
      const isCurrent = path === app.request.path;
      return { label: translate(item.label), href: app.site.urls.to(path), isCurrent };
    });
}
