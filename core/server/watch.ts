import { existsSync, type FSWatcher, watch } from 'node:fs';
import { join, resolve } from 'node:path';
import { CONFIG_FILE_NAME } from '../config/config-file.ts';
import { forgetPluginModules } from '../plugins/resolver.ts';
import type { SiteServer } from './site-server.ts';

const SETTLE_MS = 100;

/** Reloads the site when its plugins, templates, locales or configuration change. */
export function watchSite(server: SiteServer, report: (error?: unknown) => void): () => void {
  const { dir, config } = server.site;
  const folders = ['plugins', 'l10n', config.template_path ?? 'tmpl', config.alt_template_path].map(
    (name) => resolve(dir, name),
  );
  let watchers: FSWatcher[] = [];
  let timer: NodeJS.Timeout | undefined;

  function reloadSoon(): void {
    clearTimeout(timer);
    timer = setTimeout(() => {
      startWatching();
      forgetPluginModules();
      server.reload().then(() => report(), report);
    }, SETTLE_MS);
  }

  // Started again at each reload, to take in folders that have been made since.
  function startWatching(): void {
    stopWatching();
    const isRelevant = (name: string) =>
      join(dir, name) === server.site.configFile || folders.includes(join(dir, name));
    watchers = [
      watch(dir, (_event, name) => isRelevant(name ?? CONFIG_FILE_NAME) && reloadSoon()),
      ...folders.filter(existsSync).map((folder) => watch(folder, { recursive: true }, reloadSoon)),
    ];
    for (const watcher of watchers) watcher.on('error', reloadSoon);
  }

  function stopWatching(): void {
    for (const watcher of watchers) watcher.close();
  }

  startWatching();
  return () => {
    clearTimeout(timer);
    stopWatching();
  };
}
