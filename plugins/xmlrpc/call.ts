import {
  type App,
  ExtensionPoint,
  FailureError,
  failure,
  MINUTE,
  notFound,
  orThrow,
  type Result,
  type RpcValue,
  type Rubric,
  type User,
} from 'rubric-cms';
import { Entries } from 'rubric-cms/plugins/rubric';
import { type Blog, Blogs, matchesTags, type Post, Posts } from 'rubric-cms/plugins/weblog';

export type Struct = { [name: string]: RpcValue | undefined };

export type RpcMethod = (call: Call) => Result<RpcValue> | Promise<Result<RpcValue>>;

/** By name, such as `metaWeblog.newPost`. */
export const rpcMethods = new ExtensionPoint<RpcMethod>('XML-RPC method');

const FAILED_LOGINS = { name: 'xmlrpc', attempts: 20, seconds: 15 * MINUTE };

export function isStruct(value: RpcValue | undefined): value is Struct {
  return (
    typeof value === 'object' && value !== null && Object.getPrototypeOf(value) === Object.prototype
  );
}

/** Clients send a flag as a boolean, a number or a string. */
export function isTrue(value: RpcValue | undefined): boolean {
  return ['true', '1', 'open'].includes(String(value));
}

/** One call's parameters, read by position. What does not fit is thrown as a failure, and becomes a fault. */
export class Call {
  readonly site: Rubric;
  readonly params: RpcValue[];
  readonly #ip: string;

  constructor(app: App, params: RpcValue[]) {
    this.site = app.site;
    this.params = params;
    this.#ip = app.request.remoteIp;
  }

  text(index: number): string {
    const value = this.params[index];
    if (Buffer.isBuffer(value)) return value.toString();
    return typeof value === 'string' || typeof value === 'number'
      ? String(value)
      : misfit(index, 'string');
  }

  number(index: number): number {
    return /^\d{1,15}$/.test(this.text(index)) ? Number(this.text(index)) : misfit(index, 'int');
  }

  struct(index: number): Struct {
    const value = this.params[index];
    return isStruct(value) ? value : misfit(index, 'struct');
  }

  structs(index: number): Struct[] {
    const value = this.params[index];
    return Array.isArray(value) && value.every(isStruct) ? value : misfit(index, 'array');
  }

  /** The user's name is at `index`, and one of their API tokens follows it. */
  async user(index: number): Promise<User> {
    const { rateLimits, apiTokens, users } = this.site;
    const [name, token] = [this.text(index), this.text(index + 1)];
    const user = await apiTokens.userOf(token);
    if (!user || user.id !== (await users.byName(name))?.id) {
      const refusal = failure(
        'The name or the password is wrong. The password must be an API token.',
      ).withStatus(403);
      throw new FailureError((await rateLimits.attempt(FAILED_LOGINS, this.#ip)) ?? refusal);
    }
    if (user.role === 'reader')
      throw new FailureError(failure('Your account may not do this.').withStatus(403));
    return user;
  }

  /** One of the user's blogs, by its id or its slug. */
  async blog(index: number, user: User): Promise<Blog> {
    const key = this.text(index);
    const blogs = await this.site.instanceOf(Blogs).of(user);
    const blog =
      blogs.find(({ id }) => String(id) === key) ?? blogs.find(({ slug }) => slug === key);
    return orThrow(blog ?? failure('There is no blog “[_1]”.', key).withStatus(404));
  }

  /** A post's id names no blog, so it is taken to be in the first of the user's that selects it. */
  async post(index: number, user: User): Promise<{ blog: Blog; post: Post }> {
    const entry = orThrow(await this.site.instanceOf(Entries).getOwn(this.number(index), user));
    const blogs = await this.site.instanceOf(Blogs).of(user);
    const blog = orThrow(blogs.find((each) => matchesTags(each, entry.tags)) ?? notFound());
    return { blog, post: orThrow(await this.site.instanceOf(Posts).getOwn(blog, entry.id, user)) };
  }
}

function misfit(index: number, type: string): never {
  throw new FailureError(failure('Parameter [_1] must be of the type [_2].', index + 1, type));
}
