import { type Failure, failure } from '../errors/failure.ts';
import type { Exchange } from './exchange.ts';

/** Whether the browser says that the request comes from a page of another origin. */
export function isCrossOrigin({ app, request }: Exchange): boolean {
  const origin = request.getHeader('origin');
  if (origin === undefined || origin === app.site.urls.origin) return false;
  // The site may also be reached under a name other than the configured one.
  if (request.getHeader('sec-fetch-site') === 'same-origin') return false;
  return URL.parse(origin)?.host !== request.getHeader('host');
}

export function checkMagicToken(exchange: Exchange): Failure | undefined {
  const { request, session } = exchange;
  if (isCrossOrigin(exchange)) {
    return failure('This form was sent from another site, so nothing was changed.').withStatus(403);
  }
  const token = request.param('magic_token') ?? request.getHeader('x-magic-token');
  if (session.hasMagicToken(token)) return undefined;
  return failure('This form had expired, so nothing was changed. Send it again.').withStatus(403);
}
