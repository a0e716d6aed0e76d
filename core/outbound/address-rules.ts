import ipaddr from 'ipaddr.js';

const GLOBAL_IPV6 = ipaddr.parseCIDR('2000::/3');

export function isPublicAddress(address: string): boolean {
  if (!ipaddr.isValid(address)) return false;
  const parsed = ipaddr.process(address);
  const isGlobal = parsed.kind() === 'ipv4' || parsed.match(GLOBAL_IPV6);
  return isGlobal && parsed.range() === 'unicast';
}

/** Whether `address` is the given address, or lies in the given range. */
export function isInRange(address: string, range: string): boolean {
  if (!ipaddr.isValid(address)) return false;
  const parsed = ipaddr.process(address);
  if (ipaddr.isValid(range)) return ipaddr.process(range).toString() === parsed.toString();
  if (!ipaddr.isValidCIDR(range)) return false;
  const [network, bits] = ipaddr.parseCIDR(range);
  return network.kind() === parsed.kind() && parsed.match(network, bits);
}

/** `allowed` lists the host names, addresses and ranges that the owner has let through. */
export function mayConnect(host: string, address: string, allowed: readonly string[]): boolean {
  const isListed = (entry: string) => entry.toLowerCase() === host || isInRange(address, entry);
  return isPublicAddress(address) || allowed.some(isListed);
}

/** A domain in `exceptions` covers its subdomains. */
export function bypassesProxy(host: string, exceptions: readonly string[]): boolean {
  return exceptions.some((entry) => {
    const domain = entry.toLowerCase().replace(/^\./, '');
    return host === domain || host.endsWith(`.${domain}`) || isInRange(host, entry);
  });
}
