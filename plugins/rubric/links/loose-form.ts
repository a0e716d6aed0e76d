const WEB_LINK = /^https?:\/\/(?:www\.)?([^?#]+)(?:\?([^#]*))?(?:#(.*))?$/s;

const TRACKING_PARAMETERS = new Set([
  ...['fbclid', 'gclid', 'gclsrc', 'dclid', 'gbraid', 'wbraid', 'msclkid', 'twclid', 'ttclid'],
  ...['yclid', 'igshid', 'igsh', 'srsltid', 'mc_cid', 'mc_eid', 'mkt_tok', 'ref_src', 'ref_url'],
  ...['_ga', '_gl', '_hsenc', '_hsmi'],
]);

/** What two spellings of a link have in common if they almost certainly lead to one page. */
export interface LooseForm {
  /** The host without `www.`, and the path without a trailing slash. */
  place: string;
  parameters: string[];
  fragment: string;
}

/** Takes a canonical link. Undefined unless it is http or https. */
export function looseFormOf(uri: string): LooseForm | undefined {
  const [, place, query = '', fragment = ''] = WEB_LINK.exec(uri) ?? [];
  if (place === undefined) return undefined;
  const parameters = query.split('&').filter((pair) => pair !== '' && !isTracking(pair));
  return { place: place.replace(/\/$/, ''), parameters: parameters.sort(), fragment };
}

function isTracking(pair: string): boolean {
  const [name = ''] = pair.toLowerCase().split('=');
  return /^(utm|mtm)_/.test(name) || TRACKING_PARAMETERS.has(name);
}
