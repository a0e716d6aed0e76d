import { setImmediate } from 'node:timers/promises';
import type { Middleware } from 'koa';

/**
 * Starts one request in each turn of the event loop, in order of arrival. Node accepts one
 * connection a turn, so turns that held every waiting page would keep newcomers out for seconds.
 */
export function takingTurns(): Middleware {
  let lastTurn = Promise.resolve();
  return async (_ctx, next) => {
    lastTurn = lastTurn.then(() => setImmediate());
    await lastTurn;
    return next();
  };
}
