// What every endpoint has in common: the token, paging, and the shapes of errors.

import {
  type App,
  type Failure,
  failed,
  failure,
  type Result,
  type User,
  type z,
} from 'rubric-cms';

const PAGE = { usual: 100, most: 10_000 };

/** Our names of an entry's fields, where linkding has others. */
const FIELD_NAMES: Record<string, string> = { uri: 'url', body: 'notes', tags: 'tag_names' };

export async function authenticate(app: App): Promise<Result<User | undefined>> {
  const header = app.request.getHeader('authorization') ?? '';
  const [, token] = /^(?:token|bearer)\b\s*(.*)$/i.exec(header) ?? [];
  if (token === undefined) return undefined;
  return (
    (await app.site.apiTokens.userOf(token)) ?? failure('The token is not valid.').withStatus(401)
  );
}

export function showError(app: App, { status, field, message }: Failure): string {
  if (status === 401) app.response.setHeader('WWW-Authenticate', 'Token');
  if (!field) return app.json({ detail: message });
  // Clients know no other status for a field that is refused.
  app.response.code = 400;
  return app.json({ [FIELD_NAMES[field] ?? field]: [message] });
}

export function readBody<Schema extends z.ZodType>(
  app: App,
  schema: Schema,
): Result<z.output<Schema>> {
  const body = app.request.json();
  if (failed(body)) return body;
  const { data, error } = schema.safeParse(body.value);
  if (!error) return data;
  const field = error.issues[0]?.path[0];
  return field === undefined
    ? failure('The request’s body must be a JSON object.')
    : failure('This field is missing, or its value is not valid.').forField(String(field));
}

export function created(app: App, value: unknown): string {
  app.response.code = 201;
  return app.json(value);
}

export function noContent(app: App): string {
  app.response.code = 204;
  return '';
}

export interface Page {
  offset: number;
  limit: number;
}

export function requestedPage(app: App): Page {
  const limit = Math.min(app.numberParam('limit') ?? PAGE.usual, PAGE.most);
  return { offset: app.numberParam('offset') ?? 0, limit };
}

export function sendPage(app: App, count: number, results: unknown[]): string {
  const { offset, limit } = requestedPage(app);
  const { path, query } = app.request;
  const urlAt = (start: number) =>
    app.site.urls.absolute(path, { ...Object.fromEntries(query), limit, offset: start || null });
  return app.json({
    count,
    next: offset + limit < count ? urlAt(offset + limit) : null,
    previous: offset > 0 ? urlAt(Math.max(0, offset - limit)) : null,
    results,
  });
}
