import { type IncomingHttpHeaders, type IncomingMessage, request } from 'node:http';
import { buffer } from 'node:stream/consumers';

export type FormFields = Record<string, string | number | (string | number)[] | undefined>;

export interface TestRequest {
  method?: string;
  headers?: Record<string, string>;
  body?: string | Buffer;
}

export interface TestResponse {
  status: number;
  statusMessage: string;
  headers: IncomingHttpHeaders;
  /** Redirects are not followed. */
  location: string | undefined;
  body: Buffer;
  text: string;
  json<T = unknown>(): T;
}

/** A browser with its own cookies. Paths are sent exactly as they are given. */
export class TestClient {
  readonly cookies = new Map<string, string>();
  readonly #port: number;
  readonly #prefix: string;

  /** `prefix` is the site's sub-path, where a proxy stands before it. */
  constructor(port: number, prefix = '') {
    this.#port = port;
    this.#prefix = prefix;
  }

  get(path: string, options: TestRequest = {}): Promise<TestResponse> {
    return this.send(path, options);
  }

  /** Sends a form with this session's magic token, unless `fields` names `magic_token` itself. */
  async post(
    path: string,
    fields: FormFields = {},
    options: TestRequest = {},
  ): Promise<TestResponse> {
    const all =
      'magic_token' in fields ? fields : { ...fields, magic_token: await this.magicToken() };
    const pairs = Object.entries(all).flatMap(([name, value = []]) =>
      [value].flat().map((each): [string, string] => [name, String(each)]),
    );
    return this.send(path, {
      method: 'POST',
      body: new URLSearchParams(pairs).toString(),
      ...options,
      headers: { 'content-type': 'application/x-www-form-urlencoded', ...options.headers },
    });
  }

  /** Read from a real form, one that every visitor can open. */
  async magicToken(): Promise<string> {
    const { text } = await this.get(`${this.#prefix}/reset_password`);
    const token = /name="magic_token" value="(\w+)"/.exec(text)?.[1];
    if (!token) throw new Error(`The page has no magic token:\n${text}`);
    return token;
  }

  async send(path: string, { method = 'GET', headers, body }: TestRequest): Promise<TestResponse> {
    const cookie = [...this.cookies].map(([name, value]) => `${name}=${value}`).join('; ');
    const target = { host: '127.0.0.1', port: this.#port, path, method };
    const response = await new Promise<IncomingMessage>((resolve, reject) => {
      request({ ...target, headers: { ...(cookie && { cookie }), ...headers } }, resolve)
        .on('error', reject)
        .end(body);
    });
    this.#keepCookies(response.headers['set-cookie'] ?? []);

    const bytes = await buffer(response);
    const text = bytes.toString('utf8');
    return {
      status: response.statusCode ?? 0,
      statusMessage: response.statusMessage ?? '',
      headers: response.headers,
      location: response.headers.location,
      body: bytes,
      text,
      json: () => JSON.parse(text),
    };
  }

  #keepCookies(lines: string[]): void {
    for (const line of lines) {
      const [, name = '', value] = /^([^=]+)=([^;]*)/.exec(line) ?? [];
      if (value) this.cookies.set(name, value);
      else this.cookies.delete(name);
    }
  }
}
