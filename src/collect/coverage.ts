import { webUrl } from '../net/canonical.ts';
import { plainText } from '../text/plain.ts';
import { tagsNamed } from './tags.ts';

export interface Coverage {
  title: string;
  url: string;
  publisher: string;
}

const REPORT = /(<a\s[^<>]*>)([^<]*)<\/a>(?:&nbsp;|\s)*<font[^<>]*>([^<]*)<\/font>/gi;

/** Google News sends no summary. Its description lists reports of the story instead, the first being the item itself. */
export function listedCoverage(description: string): Coverage[] {
  if (!/^(?:<ol>\s*<li>\s*)?<a\s/i.test(description)) return [];
  return [...description.matchAll(REPORT)].flatMap(([, anchor = '', title = '', publisher = '']) => {
    const url = webUrl(tagsNamed('a', anchor)[0]?.href ?? '')?.href;
    return url ? [{ title: plainText(title), url, publisher: plainText(publisher) }] : [];
  });
}
