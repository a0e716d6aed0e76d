import { escapeHtml } from '../text/escape.ts';
import type { App } from './app.ts';

// The last three hold addresses, and an address can hold a token.
const SECRET_NAME =
  /pass|token|secret|code|key|cookie|auth|credential|session|referer|then_goto|return_args/i;
const MASK = '********';

/** Whether a field, header or setting of this name must never be shown or logged. */
export function isSecretName(name: string): boolean {
  return SECRET_NAME.test(name);
}

function maskSecrets(values: Record<string, unknown>): Record<string, unknown> {
  const pairs = Object.entries(values).map(([name, value]) => {
    if (isSecretName(name)) return [name, MASK];
    const isNested = typeof value === 'object' && value !== null && !Array.isArray(value);
    return [name, isNested ? maskSecrets({ ...value }) : value];
  });
  return Object.fromEntries(pairs);
}

/** The request's parameters, as they may be shown or logged. */
export function maskedParams({ request, site }: App): Record<string, unknown> {
  const params = request.paramHash();
  for (const name of Object.keys(params)) {
    // A password is often typed into the field for the name.
    const isLoginName = name === 'user' && 'password' in params;
    if (isLoginName || site.settings.find(name)?.meta.secret) params[name] = MASK;
  }
  return maskSecrets(params);
}

/** The request in hand as text, with secrets masked. It has no path, since paths can hold codes. */
export function dump(app: App): string {
  const { request, site } = app;
  const settings = site.settings
    .all()
    .map(({ key, meta }) => [key, meta.secret ? MASK : site.settings.get(key)]);
  const sections = {
    request: { app: app.id, mode: app.mode, method: request.method, user: app.user?.name },
    params: maskedParams(app),
    headers: request.headers,
    values: app.session.all(),
    settings: Object.fromEntries(settings),
  };
  return JSON.stringify(maskSecrets(sections), null, 2);
}

export function dumpHtml(app: App): string {
  return `<pre>${escapeHtml(dump(app))}</pre>`;
}
