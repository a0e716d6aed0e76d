import { Readable } from 'node:stream';
import { type App, type Body, type Failure, type XmlElement, xml } from 'rubric-cms';
import type { Entry } from 'rubric-cms/plugins/rubric';
import { jsonArray, toPinboardPost } from 'rubric-cms/plugins/transfer';

/** One answer in both of the API's forms. */
export interface Answer {
  json: unknown;
  xml: XmlElement;
}

export const DONE = 'done';
export const FAILED = 'something went wrong';

const XML_TYPE = 'text/xml; charset=utf-8';

function wantsJson(app: App): boolean {
  return app.param('format') === 'json';
}

export function send(app: App, answer: Answer): string {
  if (wantsJson(app)) return app.json(answer.json);
  app.response.contentType = XML_TYPE;
  return answer.xml.toDocument();
}

/** Clients disagree on where they look for the code, so it is in every place that one does. */
export function result(code: string, message?: string): Answer {
  return {
    json: { result_code: code, result: code, message },
    xml: xml('result', { code, message }, code),
  };
}

export function plainValue(value: string): Answer {
  return { json: { result: value }, xml: xml('result', {}, value) };
}

export function postElement(entry: Entry): XmlElement {
  const { tags, toread, ...post } = toPinboardPost(entry);
  return xml('post', { ...post, tag: tags, toread: toread === 'yes' ? toread : undefined });
}

/** A whole collection is sent as it is read. */
export function sendAllPosts(app: App, batches: AsyncIterable<Entry[]>): Body {
  const isJson = wantsJson(app);
  app.response.contentType = isJson ? 'application/json; charset=utf-8' : XML_TYPE;
  const pieces = isJson
    ? jsonArray(batches, toPinboardPost)
    : asXml(app.loggedInUser.name, batches);
  return Readable.from(pieces, { objectMode: false });
}

async function* asXml(user: string, batches: AsyncIterable<Entry[]>): AsyncGenerator<string> {
  const closing = '</posts>\n';
  yield xml('posts', { user }, '\n').toDocument().slice(0, -closing.length);
  for await (const entries of batches) {
    yield entries.map((entry) => `${postElement(entry).markup}\n`).join('');
  }
  yield closing;
}

export function showError(app: App, { status, message }: Failure): string {
  // A browser is not asked for a password, because it would then send it with any page's request.
  if (status === 401 && !app.request.getHeader('accept')?.includes('text/html')) {
    app.response.setHeader('WWW-Authenticate', 'Basic realm="API", charset="UTF-8"');
  }
  return send(app, result([401, 403].includes(status) ? 'access denied' : FAILED, message));
}
