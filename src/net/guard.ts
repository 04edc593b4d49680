import type { LookupAddress } from 'node:dns';
import { lookup } from 'node:dns/promises';
import { isIP, type LookupFunction } from 'node:net';
import ipaddr from 'ipaddr.js';
import { InputError } from '../runtime/errors.ts';
import { webUrl } from './canonical.ts';
import { hostnameOf, parseHostEntry, portOf } from './domains.ts';
import { FetchError, toFetchError } from './fetch-error.ts';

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
      // The proxy may pick any of the host's addresses, so all must pass. If only the proxy has DNS, none is known.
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

const GLOBAL_IPV6 = ipaddr.IPv6.parseCIDR('2000::/3');
const NAT64 = ipaddr.IPv6.parseCIDR('64:ff9b::/96');

/** Whether an IP address belongs to the open internet. Anything that is not an address does not. */
export function isPublicAddress(text: string): boolean {
  if (!ipaddr.isValid(text)) return false;
  const address = ipaddr.process(text);
  if (address instanceof ipaddr.IPv4) return address.range() === 'unicast';
  // On an IPv6-only network every IPv4 site is reached through NAT64, so the address inside decides.
  if (address.match(NAT64)) return isPublicAddress(address.toByteArray().slice(-4).join('.'));
  return address.match(GLOBAL_IPV6) && address.range() === 'unicast';
}

/** The IP address that a URL names in place of a host. The URL parser has already undone 0x7f.1 and its like. */
export function literalAddress(url: URL): string | undefined {
  const bare = withoutBrackets(url.hostname);
  return ipaddr.isValid(bare) ? bare : undefined;
}

export function withoutBrackets(hostname: string): string {
  return hostname.startsWith('[') ? hostname.slice(1, -1) : hostname;
}

/** Whether an entry covers a URL, by its name or by the IP address that it leads to. */
type HostRule = (url: URL, address: string | undefined) => boolean;

/** Reads host, host:port, an IP address or a CIDR range. A name covers its subdomains if asked, or as `*.name`. */
export function parseHostRule(entry: string, options: { subdomains: boolean }): HostRule | undefined {
  if (ipaddr.isValidCIDR(entry)) return rangeRule(entry, undefined);
  if (/^[\d.:a-f]+\/\d+$/i.test(entry)) return undefined;
  const host = parseHostEntry(ipaddr.IPv6.isValid(entry) ? `[${entry}]` : entry);
  if (!host || host.hostname.includes('*')) return undefined;
  const bare = withoutBrackets(host.hostname);
  if (ipaddr.isValid(bare)) return rangeRule(`${bare}/${bare.includes(':') ? 128 : 32}`, host.port);
  const subdomains = options.subdomains || /^\*?\./.test(entry);
  return (url) => {
    const name = hostnameOf(url);
    return isOnPort(url, host.port) && (name === host.hostname || (subdomains && name.endsWith(`.${host.hostname}`)));
  };
}

function rangeRule(cidr: string, port: string | undefined): HostRule {
  const [network, bits] = ipaddr.parseCIDR(cidr);
  return (url, text) => {
    if (text === undefined || !isOnPort(url, port)) return false;
    const address = ipaddr.process(text);
    return address.kind() === network.kind() && address.match(network, bits);
  };
}

function isOnPort(url: URL, port: string | undefined): boolean {
  return port === undefined || port === portOf(url);
}

/** The proxy that the usual variables name for a URL. As in curl, the lower-case spelling wins. */
export function proxyFor(url: URL, env: NodeJS.ProcessEnv): URL | undefined {
  const name = url.protocol === 'https:' ? 'HTTPS_PROXY' : 'HTTP_PROXY';
  const value = variable(env, name);
  if (!value || isExempt(url, variable(env, 'NO_PROXY'))) return undefined;
  const proxy = webUrl(value.includes('://') ? value : `http://${value}`);
  if (proxy) return proxy;
  throw new FetchError('proxy', url.href, `${name} is not an http or https address: write it as http://host:port`);
}

function variable(env: NodeJS.ProcessEnv, name: string): string {
  return (env[name.toLowerCase()] || env[name] || '').trim();
}

function isExempt(url: URL, noProxy: string): boolean {
  return noProxy
    .split(/[\s,]+/)
    .some((entry) => entry === '*' || parseHostRule(entry, { subdomains: true })?.(url, literalAddress(url)));
}
