import type { Jobs } from '../background/jobs.ts';
import { phrase } from '../l10n/phrases.ts';
import type { Rubric } from '../site/rubric.ts';
import { MainApp } from '../web/app.ts';
import { loginMethods, passwordLogin } from '../web/login-methods.ts';
import { menuItems } from '../web/menus.ts';
import { loginModes } from './login.ts';
import { mailResetLinks, passwordResetModes } from './password-reset.ts';
import { preferencesMode } from './preferences.ts';
import { registrationModes } from './registration.ts';
import { setupMode } from './setup.ts';
import { tokensMode } from './tokens.ts';

export function addAccountPages(site: Rubric): void {
  site
    .instanceOf(MainApp)
    .addMethods(
      ...loginModes,
      ...registrationModes,
      ...passwordResetModes,
      preferencesMode,
      tokensMode,
      setupMode,
    );
  site.registry(loginMethods).add('password', passwordLogin);
  site.jobs.handlers.add('password_reset', {
    run: (request: Jobs['password_reset']) => mailResetLinks(site, request),
  });
  site.registry(menuItems).add('preferences', {
    menu: 'account',
    label: phrase('Preferences'),
    path: '/preferences',
    access: 'user',
    order: 80,
  });
}
