import {
  AdminApp,
  type App,
  failed,
  type Plugin,
  phrase,
  type Result,
  translate,
  type User,
} from 'rubric-cms';
import type { Table } from '../schema/tables.ts';
import { type Catalogue, pluginCatalogue, siteCatalogue } from '../searching/catalogues.ts';
import type { DatabaseSettings } from '../searching/settings.ts';
import { showSearch } from './search-page.ts';
import { showTables } from './tables-page.ts';

interface Screens {
  id: string;
  path: string;
  /** A phrase. */
  title: string;
  catalogueFor(viewer: User): Result<Catalogue> | Promise<Result<Catalogue>>;
}

export interface SearchScreensOptions {
  /** A phrase, for the administration menu and the heading. */
  title: string;
  tables: Table[];
}

export function screensPath(pluginId: string): string {
  return `/bouquet/${pluginId}`;
}

/** Serves the tables of the plugin's database at `/bouquet/ID`, to administrators. */
export function addSearchScreens(
  plugin: Plugin<DatabaseSettings>,
  { title, tables }: SearchScreensOptions,
): void {
  mount(plugin, {
    id: `bouquet_${plugin.id}`,
    path: screensPath(plugin.id),
    title,
    catalogueFor: () => pluginCatalogue(plugin, tables),
  });
}

export function addSiteScreens(plugin: Plugin): void {
  mount(plugin, {
    id: 'bouquet',
    path: '/bouquet',
    title: phrase('Database'),
    catalogueFor: (viewer) => siteCatalogue(plugin.site, viewer),
  });
}

function mount(plugin: Plugin, screens: Screens): void {
  const GET = (app: App) => show(app, screens);

  // As a kind of AdminApp it has that one's templates, its test of users and its callbacks.
  class ScreensApp extends AdminApp {
    static override id = screens.id;
    override basePath = screens.path;

    override setup(): void {
      this.requiresLogin = true;
      this.addMethods({ name: 'search', paths: ['/'], access: 'admin', methods: { GET } });
    }
  }

  plugin.addApp(ScreensApp);
  const { title: label, path } = screens;
  plugin.addMenuItem({ menu: 'admin', label, path, access: 'admin', order: 80 });
}

async function show(app: App, screens: Screens) {
  const catalogue = await screens.catalogueFor(app.loggedInUser);
  if (failed(catalogue)) return catalogue;
  const title = translate(screens.title);
  if (app.param('table') === undefined) return showTables(app, catalogue, title);
  app.addBreadcrumb(title, app.site.urls.to(app.basePath));
  return showSearch(app, catalogue);
}
