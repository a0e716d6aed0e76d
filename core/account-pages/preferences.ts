import type { User } from '../accounts/user.ts';
import type { UserChanges } from '../accounts/users.ts';
import { failed, failure, type Result } from '../errors/failure.ts';
import { translate } from '../l10n/translate.ts';
import type { App } from '../web/app.ts';
import type { RunMode } from '../web/run-modes.ts';
import { Authenticator } from './login.ts';
import { optionalNewPassword } from './new-password.ts';

declare module '../templates/template-callbacks.ts' {
  interface Templates {
    preferences: { user: User };
  }
}

function showPreferences(app: App) {
  const user = app.loggedInUser;
  const zones = ['UTC', ...Intl.supportedValuesOf('timeZone'), user.timeZone ?? 'UTC'];
  return app.buildPage('preferences', {
    page_title: translate('Preferences'),
    user,
    languages: app.site.languages.all().map(({ tag, name }) => ({ tag, name })),
    time_zones: [...new Set(zones)],
  });
}

/** A field that the form left out keeps its value, and an empty choice means the default. */
function changesFrom(app: App, user: User): UserChanges {
  return {
    email: app.param('email')?.trim() || user.email,
    language: (app.param('language') ?? user.language) || null,
    timeZone: (app.param('time_zone') ?? user.timeZone) || null,
  };
}

async function checkCurrentPassword(app: App): Promise<Result<unknown>> {
  const password = app.param('password');
  if (!password) {
    return failure('Enter your current password to change your address or password.').forField(
      'password',
    );
  }
  const authenticator = app.site.instanceOf(Authenticator);
  const result = await authenticator.login(app.loggedInUser.name, password, app.request.remoteIp);
  if (!failed(result) || result.status === 429) return result;
  return failure('That is not your current password.').withStatus(403).forField('password');
}

async function savePreferences(app: App) {
  const { users } = app.site;
  const user = app.loggedInUser;
  const changes = changesFrom(app, user);
  const password = optionalNewPassword(app);
  if (failed(password)) return password;
  if (password !== undefined || changes.email !== user.email) {
    const allowed = await checkCurrentPassword(app);
    if (failed(allowed)) return allowed;
  }

  const saved = await users.update(user, changes);
  if (failed(saved)) return saved;
  if (password !== undefined) {
    const changed = await users.setPassword(saved, password);
    if (failed(changed)) return changed;
    await app.session.start(saved);
  }
  if (saved.language) app.site.setLanguage(saved.language);
  return app.redirectTo('/preferences', translate('Your preferences are saved.'));
}

export const preferencesMode: RunMode = {
  name: 'preferences',
  paths: ['/preferences'],
  access: 'user',
  methods: { GET: showPreferences, POST: savePreferences },
};
