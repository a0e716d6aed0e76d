import type { ApiToken } from '../accounts/api-tokens.ts';
import { failed } from '../errors/failure.ts';
import { translate } from '../l10n/translate.ts';
import type { App } from '../web/app.ts';
import type { RunMode } from '../web/run-modes.ts';

declare module '../templates/template-callbacks.ts' {
  interface Templates {
    /** `new_token` is there only on the page that follows making one. */
    tokens: { tokens: ApiToken[]; new_token?: string };
  }
}

async function showTokens(app: App, newToken?: string) {
  const title = translate('API tokens');
  app.addBreadcrumb(translate('Preferences'), app.site.urls.to('/preferences'));
  app.addBreadcrumb(title);
  const tokens = await app.site.apiTokens.list(app.loggedInUser);
  return app.buildPage('tokens', { page_title: title, tokens, new_token: newToken });
}

async function changeTokens(app: App) {
  const { site, loggedInUser: user } = app;
  if (app.param('revoke')) {
    const revoked = await site.apiTokens.revoke(user, app.numberParam('revoke') ?? 0);
    return failed(revoked)
      ? revoked
      : app.redirectTo('/preferences/tokens', translate('The token is revoked.'));
  }
  // Shown at once, because a notice would put the token into the stored session.
  const token = await site.apiTokens.issue(user, app.param('name') ?? '');
  app.response.setHeader('Cache-Control', 'no-store');
  return failed(token) ? token : showTokens(app, token);
}

export const tokensMode: RunMode = {
  name: 'tokens',
  paths: ['/preferences/tokens'],
  access: 'user',
  methods: { GET: (app) => showTokens(app), POST: changeTokens },
};
