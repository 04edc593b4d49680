import { isArticle, isThing, type Thing, valuesOf } from '../extract/linked-data.ts';
import { metaValues } from '../extract/metadata.ts';
import { hasEntry, type Tag, textOf } from '../extract/tree.ts';
import { type Evidence, notFree, type Verdict } from './evidence.ts';

const MARKER = 'isaccessibleforfree';

/** The wall that the publisher declares, if any. It counts even when the whole text is in the HTML. */
export function declaredWall({ linkedData, root, tags }: Evidence): Verdict | undefined {
  // Page-level nodes often carry a site-wide default, so the article's own word comes first.
  const ofArticle = linkedData.filter(isArticle).flatMap(markersOf);
  const markers = [...(ofArticle.length > 0 ? ofArticle : linkedData.flatMap(markersOf)), ...microdataMarkers(root)];
  if (markers.includes(false)) return notFree('paywalled', 'the page declares isAccessibleForFree: false');

  const tier = metaValues(tags, 'article:content_tier')[0]?.toLowerCase();
  if (tier === 'locked') return notFree('paywalled', 'the page declares content_tier: locked');
  if (tier === 'metered' && markers.length === 0) return notFree('metered', 'the page declares content_tier: metered');
  return undefined;
}

function markersOf(thing: Thing): boolean[] {
  const sections = valuesOf(thing.hasPart)
    .filter(isThing)
    .filter((part) => !isArticle(part) || (part.url === undefined && part.headline === undefined));
  return [thing, ...sections]
    .flatMap((node) => Object.entries(node))
    .filter(([key]) => key.toLowerCase().endsWith(MARKER))
    .flatMap(([, value]) => valuesOf(value))
    .flatMap((value) => truthOf(isThing(value) ? (value['@value'] ?? value['@id']) : value));
}

/** Teasers are microdata items too. The page's own item is the one that holds the headline or the body. */
function microdataMarkers(root: Tag): boolean[] {
  const found: { item: Tag; values: boolean[] }[] = [];
  const ownItems = new Set([root]);

  function visit(tag: Tag, outer: Tag) {
    const { itemtype = '', content, href, name, property } = tag.attributes;
    const item = /(?:article|posting|listitem|product)$/i.test(itemtype) ? tag : outer;
    if (['html', 'body', 'main', 'h1'].includes(tag.name) || hasEntry(tag, 'itemprop', 'articlebody'))
      ownItems.add(item);
    if (hasEntry(tag, 'itemprop', MARKER) || (property ?? name)?.toLowerCase() === MARKER) {
      found.push({ item, values: truthOf(content ?? href ?? textOf(tag)) });
    } else {
      for (const child of tag.children) if (typeof child !== 'string') visit(child, item);
    }
  }

  visit(root, root);
  return found.filter(({ item }) => ownItems.has(item)).flatMap(({ values }) => values);
}

/** Written as false, "False" and "http://schema.org/False" alike. */
function truthOf(value: unknown): boolean[] {
  if (typeof value === 'object') return [];
  const word = String(value).trim().toLowerCase().split(/[/:]/).at(-1) ?? '';
  if (['false', 'no', '0'].includes(word)) return [false];
  return ['true', 'yes', '1'].includes(word) ? [true] : [];
}
