import { canonicalUri, uriHash } from './canonical.ts';

const LINK = /^(?:https?:\/\/(?:www\.)?)?([^?#]*)(?:\?([^#]*))?(?:#(.*))?$/s;

const TRACKING_PARAMETERS = new Set([
  ...['fbclid', 'gclid', 'gclsrc', 'dclid', 'gbraid', 'wbraid', 'msclkid', 'twclid', 'ttclid'],
  ...['yclid', 'igshid', 'igsh', 'srsltid', 'mc_cid', 'mc_eid', 'mkt_tok', 'ref_src', 'ref_url'],
  ...['_ga', '_gl', '_hsenc', '_hsmi'],
]);

/** Equal for two spellings of a link that almost certainly lead to one page. */
export function looseHash(uri: string): string {
  const [, place = '', query = '', fragment = ''] = LINK.exec(canonicalUri(uri)) ?? [];
  const parameters = query.split('&').filter((pair) => pair !== '' && !isTracking(pair));
  const withoutSlashes = place.replace(/\/{1,10}$/, '');
  return uriHash(`${withoutSlashes}?${parameters.sort().join('&')}#${fragment}`);
}

function isTracking(pair: string): boolean {
  const [name = ''] = pair.toLowerCase().split('=');
  return /^(utm|mtm)_/.test(name) || TRACKING_PARAMETERS.has(name);
}
