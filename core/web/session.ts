import type { Context } from 'koa';
import type { User } from '../accounts/user.ts';
import { DAY } from '../context/clock.ts';
import { randomToken, tokensMatch } from '../storage/secrets.ts';

export const SESSION_COOKIE = 'rubric_session';
export const GUEST_SESSION_LIFETIME = DAY;
const REMEMBERED_SESSION_LIFETIME = 30 * DAY;

interface Stored {
  userId?: number;
  magic?: string;
  notices?: string[];
  values?: Record<string, unknown>;
}

/** The visitor's session. Nothing is stored, and no cookie is set, until something is put in it. */
export class WebSession {
  /** False for a mode that takes no session. Values then last for the request only. */
  isStored = false;
  readonly #ctx: Context;
  readonly #transient: Stored = {};

  constructor(ctx: Context) {
    this.#ctx = ctx;
  }

  get userId(): number | undefined {
    return this.#data.userId;
  }

  get(key: string): unknown {
    const values = this.#data.values ?? {};
    return Object.hasOwn(values, key) ? values[key] : undefined;
  }

  /** The value must survive JSON. It is cleared at login and at logout. */
  set(key: string, value: unknown): void {
    this.#data.values = { ...this.#data.values, [key]: value };
  }

  delete(key: string): void {
    delete this.#data.values?.[key];
  }

  all(): Record<string, unknown> {
    return { ...this.#data.values };
  }

  /** The token that this session's forms must carry. */
  get magicToken(): string {
    this.#data.magic ??= randomToken();
    return this.#data.magic;
  }

  hasMagicToken(token: string | undefined): boolean {
    const { magic } = this.#data;
    return token !== undefined && magic !== undefined && tokensMatch(token, magic);
  }

  /** Keeps a message for the next page, which shows it once. */
  addNotice(message: string): void {
    this.#data.notices = [...(this.#data.notices ?? []), message];
  }

  takeNotices(): string[] {
    const { notices = [] } = this.#data;
    delete this.#data.notices;
    return notices;
  }

  /** Logs the user in under a new id and a new token. Unless remembered, it ends with the browser. */
  async start(user: User, { remember = true } = {}): Promise<void> {
    await this.#replace({ userId: user.id }, remember ? REMEMBERED_SESSION_LIFETIME : 'browser');
  }

  /** Logs out. The visitor goes on with an empty session under a new id. */
  async end(): Promise<void> {
    await this.#replace({}, GUEST_SESSION_LIFETIME);
  }

  async #replace(data: Stored, lifetime: number | 'browser'): Promise<void> {
    if (!this.isStored) throw new TypeError('This mode takes no session.');
    this.#ctx.session = { ...data, magic: randomToken() };
    const { session } = this.#ctx;
    session.maxAge = lifetime === 'browser' ? 'session' : lifetime * 1000;
    await session.regenerate();
  }

  get #data(): Stored {
    return this.isStored ? this.#ctx.session : this.#transient;
  }
}
