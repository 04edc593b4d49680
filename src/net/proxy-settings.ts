import { literalAddress } from './addresses.ts';
import { webUrl } from './canonical.ts';
import { FetchError } from './fetch-error.ts';
import { parseHostRule } from './host-rules.ts';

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
