import type Router from '@koa/router';
import { lazyPackage } from '../loading/lazy-package.ts';

// Its ES module makes Node load the whole of `fetch`, and every command checks paths with it.
const routerPackage = lazyPackage<typeof import('@koa/router')>('@koa/router', import.meta);

export function createRouter(): Router {
  return new (routerPackage().Router)({ sensitive: true });
}
