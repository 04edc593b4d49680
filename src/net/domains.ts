import { webUrl } from './canonical.ts';

/** A host as people write it in lists: example.com, *.example.com, example.com:8080, [::1] or a pasted address. */
export function parseHostEntry(entry: string): { hostname: string; port: string | undefined } | undefined {
  const [authority = ''] = entry
    .trim()
    .replace(/^https?:\/\//i, '')
    .replace(/^\*?\./, '')
    .split(/[/?#]/, 1);
  const url = webUrl(`http://${authority}`);
  return url && { hostname: hostnameOf(url), port: /:(\d+)$/.exec(authority)?.[1] };
}

/** Without the final dot that names the same host. */
export function hostnameOf(url: URL): string {
  return url.hostname.replace(/\.$/, '');
}

export function portOf(url: URL): string {
  return url.port || (url.protocol === 'https:' ? '443' : '80');
}

/** The longest name that DNS allows. */
const MAX_HOSTNAME_CHARACTERS = 253;

/** Gives the entry that covers a URL's host: the domain itself or one above it, on any port unless it names one. */
export function domainMatcher(entries: string[]): (url: string) => string | undefined {
  const byHost = new Map<string, string>();
  for (const entry of entries) {
    const host = parseHostEntry(entry);
    if (!host) continue;
    const domain = host.hostname.replace(/^www\.(?=.+\.)/, '');
    byHost.set(host.port ? `${domain}:${host.port}` : domain, entry);
  }
  return (url) => {
    const link = webUrl(url);
    if (!link) return undefined;
    const labels = hostnameOf(link).slice(-MAX_HOSTNAME_CHARACTERS).split('.');
    for (const first of labels.keys()) {
      const domain = labels.slice(first).join('.');
      const entry = byHost.get(`${domain}:${portOf(link)}`) ?? byHost.get(domain);
      if (entry !== undefined) return entry;
    }
    return undefined;
  };
}
