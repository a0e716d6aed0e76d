import type { User } from '../accounts/user.ts';
import { phrase } from '../l10n/phrases.ts';
import { App } from '../web/app.ts';
import { menuItems } from '../web/menus.ts';
import { callbacksMode } from './callbacks-page.ts';
import { logExportModes } from './log-exports.ts';
import { logMode } from './log-page.ts';
import { overviewMode } from './overview-page.ts';
import { pluginModes } from './plugin-pages.ts';
import { settingsMode } from './settings-page.ts';
import { tasksMode } from './tasks-page.ts';
import { addUserActions } from './user-actions.ts';
import { userModes } from './user-pages.ts';

const MENU = {
  '/admin': phrase('Overview'),
  '/admin/users': phrase('Users'),
  '/admin/plugins': phrase('Plugins'),
  '/admin/settings': phrase('Settings'),
  '/admin/tasks': phrase('Tasks'),
  '/admin/callbacks': phrase('Callbacks'),
  '/admin/log': phrase('Activity log'),
};

/** The administration area. Plugins add pages to it with `addRunMode({ app: 'admin', … })`. */
export class AdminApp extends App {
  static override id = 'admin';
  override basePath = '/admin';
  override templateDir = 'admin';
  override startMode = 'overview';

  override setup(): void {
    this.requiresLogin = true;
    this.addMethods(
      overviewMode,
      ...userModes,
      ...pluginModes,
      settingsMode,
      tasksMode,
      callbacksMode,
      logMode,
      ...logExportModes,
    );
    addUserActions(this.site);

    const menu = this.site.registry(menuItems);
    const label = phrase('Administration');
    menu.add('admin', { menu: 'account', label, path: '/admin', access: 'admin', order: 90 });
    for (const [path, label] of Object.entries(MENU)) {
      menu.add(path, { menu: 'admin', label, path, access: 'admin' });
    }
  }

  override isAuthorized(user: User): boolean {
    return user.role === 'admin';
  }
}
