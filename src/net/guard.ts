import type { LookupAddress } from 'node:dns';
import { lookup } from 'node:dns/promises';
import { isIP, type LookupFunction } from 'node:net';
import { InputError } from '../runtime/errors.ts';
import { isPublicAddress, literalAddress } from './addresses.ts';
import { FetchError, toFetchError } from './fetch-error.ts';
import { parseHostRule } from './host-rules.ts';
import { proxyFor } from './proxy-settings.ts';

export type ResolveName = (hostname: string) => Promise<LookupAddress[]>;

/** How to reach a URL: through a proxy, or straight to the addresses that were checked and to no others. */
export type Route = { proxy: URL; lookup?: undefined } | { proxy?: undefined; lookup: LookupFunction };

/** Finds the route to a URL, or throws the FetchError that says why there is none. */
export type Guard = (url: URL, trusted: boolean) => Promise<Route>;

export function createGuard(options: {
  allowHosts: string[];
  env: NodeJS.ProcessEnv;
  resolveName?: ResolveName;
}): Guard {
  const { env, resolveName = (hostname) => lookup(hostname, { all: true }) } = options;
  const rules = options.allowHosts.map((entry) => {
    const rule = parseHostRule(entry.trim(), { subdomains: false });
    if (rule) return rule;
    throw new InputError(`SKYDESK_ALLOW_HOSTS: "${entry}" is not a host, host:port, IP address or CIDR range`);
  });

  async function addressesOf(url: URL): Promise<LookupAddress[]> {
    const literal = literalAddress(url);
    return literal === undefined ? resolveName(url.hostname) : [{ address: literal, family: isIP(literal) }];
  }

  function isPermitted(url: URL, address: string): boolean {
    return isPublicAddress(address) || rules.some((rule) => rule(url, address));
  }

  return async (url, trusted) => {
    const proxy = proxyFor(url, env);
    if (proxy) {
      // The proxy picks the address, so all must pass. Where only the proxy has DNS there is nothing to check.
      const addresses = trusted ? [] : await addressesOf(url).catch(() => []);
      const barred = addresses.find(({ address }) => !isPermitted(url, address));
      if (barred) throw refusal(url, barred.address);
      return { proxy };
    }
    const addresses = await addressesOf(url).catch((error) => {
      throw toFetchError(error, url);
    });
    const [first, ...others] = addresses.filter(({ address }) => trusted || isPermitted(url, address));
    if (!first) throw refusal(url, addresses[0]?.address);
    // A second look-up could give another answer than the one that was checked (DNS rebinding).
    return {
      lookup: (_hostname, { all }, done) =>
        process.nextTick(() => (all ? done(null, [first, ...others]) : done(null, first.address, first.family))),
    };
  };
}

function refusal(url: URL, address: string | undefined): FetchError {
  const problem = literalAddress(url) ? 'is a private address' : `leads to a private address (${address})`;
  const message = `${url.host} ${problem}, which links may not reach: if it is yours, add ${url.host} to SKYDESK_ALLOW_HOSTS`;
  return new FetchError('private-address', url.href, message);
}
