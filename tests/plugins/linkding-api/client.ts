import Ajv from 'ajv/dist/2020.js';
import addFormats from 'ajv-formats';

const ajv = addFormats(new Ajv());
let users = 0;

/** The operations that have answered with success, as `GET /bookmarks/{id}/`. */
export const exercised = new Set();

/** Checks an answer against what the OpenAPI document says of its operation and status. */
function expectDocumented(document, method, path, { status, text }) {
  const template = path.replace(/\/?(\?.*)?$/, '/').replace(/\/\d+\//, '/{id}/');
  const { responses } = document.paths[template][method.toLowerCase()];
  const isRefusal = status >= 400 && status < 500;
  const described = isRefusal ? document.components.responses.Refused : responses[status];
  expect([method, path, status, described]).toEqual([method, path, status, expect.anything()]);
  if (!isRefusal) exercised.add(`${method} ${template}`);

  const schema = described.content?.['application/json'].schema;
  if (schema) expect(ajv.validate(schema, JSON.parse(text)) ? [] : ajv.errors).toEqual([]);
  else expect(text).toBe('');
}

/** A new user, and `call`, which sends a request as their app would. */
export async function account(site, document, fields) {
  const name = `user${++users}`;
  const token = await site.rubric.apiTokens.issue(await site.user(name, fields), 'Test');
  async function call(method, path, json, options = {}) {
    const headers = {
      authorization: `Token ${token}`,
      'content-type': 'application/json',
      ...options.headers,
    };
    const body = options.body ?? JSON.stringify(json);
    const response = await site.guest().send(`/api${path}`, { method, headers, body });
    expectDocumented(document, method, path, response);
    return { status: response.status, body: response.text && response.json() };
  }
  const save = async (bookmark) =>
    (await call('POST', '/bookmarks/?disable_scraping', bookmark)).body;
  const titles = async (path) => (await call('GET', path)).body.results.map(({ title }) => title);
  return { name, token, call, save, titles };
}
