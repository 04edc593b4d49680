import ipaddr from 'ipaddr.js';
import { withoutBrackets } from './addresses.ts';
import { hostnameOf, parseHostEntry, portOf } from './domains.ts';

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
