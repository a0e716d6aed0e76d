import { join } from 'node:path';
import { addAccountPages } from '../account-pages/index.ts';
import { AdminApp } from '../admin/admin-app.ts';
import { runInNewScope } from '../context/scope.ts';
import { orThrow } from '../errors/failure.ts';
import { Languages } from '../l10n/languages.ts';
import { phrase } from '../l10n/phrases.ts';
import { backUpOnSchedule } from '../operations/backup.ts';
import { healthChecks, standardHealthChecks } from '../operations/health-checks.ts';
import { addMetrics } from '../operations/metrics.ts';
import { type LoadOptions, PluginLoader } from '../plugins/plugin-loader.ts';
import { KERNEL } from '../registries/registry.ts';
import { layFoundation, type SiteOptions } from '../site/foundation.ts';
import { product } from '../site/product.ts';
import { Rubric } from '../site/rubric.ts';
import { addStandardTasks } from '../site/standard-tasks.ts';
import { MainApp } from '../web/app.ts';
import { itemsetActionMode } from '../web/itemset-actions.ts';
import { declareLifecycleCallbacks } from '../web/lifecycle.ts';
import { mountApp } from '../web/mounting.ts';
import { addPageHelpers } from '../web/page-helpers.ts';
import { staticFileModes, staticFolders } from '../web/static-files.ts';
import { standardModes } from './standard-pages.ts';
import { checkStart } from './start-checks.ts';

declare module '../callbacks/names.ts' {
  interface Callbacks {
    init: { site: Rubric };
  }
}

export type OpenOptions = SiteOptions & LoadOptions;

/**
 * Reads the configuration, migrates the database and loads the plugins. The result becomes
 * `Rubric.instance()`. Throws a `FailureError` that names the cause if the site cannot start.
 */
export async function openSite(options: OpenOptions = {}): Promise<Rubric> {
  const site = new Rubric(await runInNewScope(() => layFoundation(options)));
  const loader = site.instanceOf(PluginLoader);
  site.events.once('close', () => loader.unloadAll());
  try {
    await site.run(async () => {
      await site.storedSettings.refresh();
      addKernel(site);
      await addOperations(site);
      await loader.loadAll(options);
      const folders = [product.dir, ...loader.loaded.map((plugin) => plugin.dir), site.dir];
      site.languages = new Languages(folders.map((folder) => join(folder, 'l10n')));
    });
    await site.run(async () => {
      orThrow(await checkStart(site));
      await site.callbacks.run('init', { site });
    });
  } catch (error) {
    await site.close();
    throw error;
  }
  Rubric.setInstance(site);
  return site;
}

async function addOperations(site: Rubric): Promise<void> {
  for (const [key, check] of Object.entries(standardHealthChecks))
    site.registry(healthChecks).add(key, check);
  site.tasks.registry.add('backup', {
    label: phrase('Make the daily backup'),
    run: () => backUpOnSchedule(site),
  });
  await addMetrics(site);
}

function addKernel(site: Rubric): void {
  site.callbacks.newHook('init', { description: phrase('Once, when every plugin has loaded.') });
  declareLifecycleCallbacks(site.callbacks);
  addPageHelpers(site);
  addStandardTasks(site);
  site.registry(staticFolders).add(KERNEL, join(product.dir, 'tmpl', 'static'));

  mountApp(site, MainApp);
  site.instanceOf(MainApp).addMethods(...standardModes, ...staticFileModes, itemsetActionMode);
  addAccountPages(site);
  mountApp(site, AdminApp);
  site.activity.classes.add('user', {
    label: phrase('Accounts'),
    link: ({ metadata }) => (metadata ? `/admin/users/${metadata}` : undefined),
  });
}
