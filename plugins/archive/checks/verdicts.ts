import { failed, type HttpResponse, type Result, translate } from 'rubric-cms';
import { canonicalUri } from 'rubric-cms/plugins/rubric';

/**
 * What one visit says of a link.
 * - `working`: the page is there
 * - `failing`: its server says that it is not
 * - `silent`: no server answered, which may be the fault of our own network
 * - `unclear`: we were turned away, which says nothing about the page
 */
export interface Verdict {
  kind: 'working' | 'failing' | 'silent' | 'unclear';
  /** Whether the link's own server was heard from. */
  wasAnswered: boolean;
  problem?: string;
  movedTo?: string;
}

/** A login, a proxy's login, a bot filter or a rate limit. 999 is LinkedIn's way of saying so. */
const TURNED_AWAY = [401, 403, 407, 429, 999];
/** A proxy of our own answers like this when it cannot get through. */
const GATEWAY_FAILURES = [502, 503, 504];
const PERMANENT_REDIRECTS = [301, 308];
/** The status of the client's failure when it will not make a request at all. */
const REFUSED_BY_US = 403;

export function verdictOn(uri: string, response: Result<HttpResponse>): Verdict {
  if (failed(response)) {
    const kind = response.status === REFUSED_BY_US ? 'unclear' : 'silent';
    return { kind, wasAnswered: false, problem: response.message };
  }
  const { status } = response;
  if (status < 400)
    return { kind: 'working', wasAnswered: true, movedTo: newAddress(uri, response) };
  const problem = translate('The site answered with status [_1].', String(status));
  if (GATEWAY_FAILURES.includes(status)) return { kind: 'silent', wasAnswered: false, problem };
  return { kind: TURNED_AWAY.includes(status) ? 'unclear' : 'failing', wasAnswered: true, problem };
}

/** Where the link leads now, if every redirect on the way is permanent. */
function newAddress(uri: string, { redirects, url }: HttpResponse): string | undefined {
  const isPermanent = redirects.every((status) => PERMANENT_REDIRECTS.includes(status));
  if (redirects.length === 0 || !isPermanent) return undefined;
  const target = new URL(url);
  // Browsers carry a fragment across redirects.
  target.hash ||= new URL(uri).hash;
  const address = canonicalUri(target.href);
  return address === canonicalUri(uri) ? undefined : address;
}
