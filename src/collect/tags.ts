import { decodeHTMLAttribute } from 'entities/decode';

/** The attributes of each `<name>` tag in some HTML, for when building its tree would cost far more than it gives. */
export function tagsNamed(name: 'a' | 'img' | 'link', html: string): Partial<Record<string, string>>[] {
  return (html.match(new RegExp(`<${name}\\s[^<>]*>`, 'gi')) ?? []).map((tag) =>
    Object.fromEntries(
      [...tag.matchAll(/\s([\w-]+)=(?:"([^"]*)"|'([^']*)'|([^\s>]+))/g)].map(([, key = '', double, single, bare]) => [
        key.toLowerCase(),
        decodeHTMLAttribute(double ?? single ?? bare ?? ''),
      ]),
    ),
  );
}
