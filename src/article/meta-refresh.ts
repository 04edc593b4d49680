import { Parser } from 'htmlparser2';
import { webUrl } from '../net/canonical.ts';

/** A longer wait is a page that reloads itself or times a session out, not a redirect. */
const MAX_DELAY_SECONDS = 10;
const SEARCHED_CHARACTERS = 100_000;

/**
 * Where a Refresh header or meta tag sends the reader. Inside noscript it is a shortener's fallback, but on a
 * publisher's page it leads to "please enable JavaScript", so the caller says whether that counts.
 */
export function refreshTarget(
  page: { url: string; html: string; headers?: Record<string, string> },
  options: { inNoscript: boolean },
): string | undefined {
  const instructions = [page.headers?.refresh ?? ''];
  let noscripts = 0;
  new Parser({
    onopentag(name, attributes) {
      if (name === 'noscript') noscripts++;
      const isRefresh = name === 'meta' && attributes['http-equiv']?.trim().toLowerCase() === 'refresh';
      if (isRefresh && (noscripts === 0 || options.inNoscript)) instructions.push(attributes.content ?? '');
    },
    onclosetag(name) {
      if (name === 'noscript') noscripts--;
    },
  }).end(page.html.slice(0, SEARCHED_CHARACTERS));
  return instructions.map((instruction) => targetOf(instruction, page.url)).find(Boolean);
}

function targetOf(instruction: string, base: string): string | undefined {
  const opening = /^([\d.]+)[\s;,]+(?:url\s*=\s*)?(['"]?)/i.exec(instruction.trim());
  if (!opening || Number.parseFloat(opening[0]) > MAX_DELAY_SECONDS) return undefined;
  const rest = instruction.trim().slice(opening[0].length);
  const [address] = opening[2] ? rest.split(opening[2], 1) : [rest];
  const target = address ? webUrl(address, base)?.href : undefined;
  return target?.split('#', 1)[0] === base.split('#', 1)[0] ? undefined : target;
}
