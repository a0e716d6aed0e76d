import { type App, failed } from 'rubric-cms';
import { plainValue, send } from './answers.ts';
import { credentialsOf } from './authentication.ts';

const TOKEN_NAME = 'Pinboard API';

/** Tokens are stored hashed, so a client that came with a password gets a new one. */
export async function getToken(app: App) {
  const { apiTokens } = app.site;
  const secret = credentialsOf(app)?.secret ?? '';
  const isToken = (await apiTokens.userOf(secret)) !== undefined;
  const token = isToken ? secret : await apiTokens.issue(app.loggedInUser, TOKEN_NAME);
  return failed(token) ? token : send(app, plainValue(token));
}

/** Clients ask for the key to private feeds while they log in. There are none, so it opens nothing. */
export function getSecret(app: App) {
  const key = app.site.secrets.keyFor(`pinboard feeds of ${app.loggedInUser.id}`);
  return send(app, plainValue(key.toString('hex', 0, 10)));
}
