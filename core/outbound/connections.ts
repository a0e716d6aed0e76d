import type { LookupAddress } from 'node:dns';
import { lookup } from 'node:dns/promises';
import { isIP, type LookupFunction } from 'node:net';
import { Agent, type Dispatcher, ProxyAgent } from 'undici';
import type { Config } from '../config/kernel-settings.ts';
import { bypassesProxy, mayConnect } from './address-rules.ts';

export class RefusedAddressError extends Error {}

/** Connections that reach only the addresses that the rules allow. */
export class GuardedConnections {
  readonly #config: Config;
  readonly #direct: Agent;
  readonly #proxied?: ProxyAgent;

  constructor(config: Config) {
    this.#config = config;
    // Checking inside the socket's own lookup leaves no gap in which a name could change address.
    const checkedLookup: LookupFunction = (host, options, done) => {
      this.#resolve(host).then(
        (found) =>
          options.all ? done(null, found) : done(null, found[0].address, found[0].family),
        (error) => done(error, []),
      );
    };
    const localAddress = config.http_interface;
    this.#direct = new Agent({ localAddress, connect: { lookup: checkedLookup } });
    if (config.http_proxy) this.#proxied = new ProxyAgent({ uri: config.http_proxy, localAddress });
  }

  async dispatcherFor(url: URL): Promise<Dispatcher> {
    const host = url.hostname.replace(/^\[|\]$/g, '');
    const proxy = bypassesProxy(host, this.#config.http_no_proxy) ? undefined : this.#proxied;
    // A socket does not look a literal address up, and a proxy does its own lookup.
    if (proxy || isIP(host)) await this.#resolve(host);
    return proxy ?? this.#direct;
  }

  async close(): Promise<void> {
    await Promise.all([this.#direct.destroy(), this.#proxied?.destroy()]);
  }

  async #resolve(host: string): Promise<[LookupAddress, ...LookupAddress[]]> {
    const found = await lookup(host, { all: true });
    const allowed = this.#config.http_allowed_hosts;
    const [first, ...others] = found.filter(({ address }) => mayConnect(host, address, allowed));
    if (!first) throw new RefusedAddressError(host);
    return [first, ...others];
  }
}
