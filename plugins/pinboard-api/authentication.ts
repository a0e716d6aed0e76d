import {
  type App,
  Authenticator,
  failed,
  failure,
  foldCase,
  type Result,
  type User,
} from 'rubric-cms';

interface Credentials {
  /** A token needs none. */
  name?: string;
  secret: string;
  mayBePassword?: boolean;
}

/** From `auth_token=NAME:TOKEN`, HTTP Basic or a bearer token. Never from a cookie. */
export function credentialsOf(app: App): Credentials | undefined {
  const authToken = app.param('auth_token');
  if (authToken) return splitPair(authToken);
  const [scheme = '', value = ''] = app.request.getHeader('authorization')?.split(/\s+/) ?? [];
  if (/^bearer$/i.test(scheme)) return splitPair(value);
  if (!/^basic$/i.test(scheme) || isFromWebPage(app)) return undefined;
  return { ...splitPair(Buffer.from(value, 'base64').toString()), mayBePassword: true };
}

function splitPair(pair: string): Credentials {
  const colon = pair.indexOf(':');
  return colon < 0
    ? { secret: pair }
    : { name: pair.slice(0, colon), secret: pair.slice(colon + 1) };
}

/** A browser adds a remembered password by itself, and here even an image's address can write. */
function isFromWebPage({ request }: App): boolean {
  return (request.getHeader('sec-fetch-site') ?? 'none') !== 'none';
}

export async function authenticate(app: App): Promise<Result<User | undefined>> {
  const credentials = credentialsOf(app);
  if (!credentials) return undefined;
  const { name, secret, mayBePassword } = credentials;
  const owner = await app.site.apiTokens.userOf(secret);
  if (owner && (!name || foldCase(name) === foldCase(owner.name))) return owner;
  if (!mayBePassword || !name || name.includes('\0')) {
    return failure('The token is not valid.').withStatus(401);
  }
  const user = await app.site.instanceOf(Authenticator).login(name, secret, app.request.remoteIp);
  return failed(user) && user.status === 403 ? user.withStatus(401) : user;
}
