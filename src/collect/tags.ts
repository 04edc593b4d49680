import { decodeHTMLAttribute } from 'entities/decode';

/** Where an `img` keeps its address, best first. With lazy loading, `src` holds only a placeholder. */
export const IMAGE_ATTRIBUTES = [
  'data-src',
  'data-lazy-src',
  'data-original',
  'data-srcset',
  'data-lazy-srcset',
  'srcset',
  'src',
];

/** The addresses that an `img` offers, best first. Of a `srcset`, the widest. */
export function imageSources(image: Partial<Record<string, string>>): string[] {
  return IMAGE_ATTRIBUTES.flatMap((name) => {
    const value = image[name];
    if (!value) return [];
    if (!name.endsWith('srcset')) return [value];
    const sizes = [...value.matchAll(/(?:^|[\s,])([^\s,]\S{0,2000})\s+([\d.]+)[wx]/g)];
    return sizes.sort((a, b) => Number(b[2]) - Number(a[2]))[0]?.[1] ?? [];
  });
}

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
