import { paragraphsOf } from './paragraphs.ts';
import { isFurniture, isHeading, isHidden, isTextless, type Tag } from './tree.ts';

/** A front page has a few hundred headings. */
const MAX_ENTRIES = 300;

/** One of several like headings on a page: an entry of a live page, a teaser on a front page, or a crosshead. */
export interface PageEntry {
  heading: string;
  isLink: boolean;
}

export function shownText(tag: Tag): string {
  return paragraphsOf(tag, isTextless)
    .map(({ text }) => text)
    .join(' ');
}

/** The elements from the root down to the heading that shows the headline, or none if no heading does. */
export function pathToHeadline(root: Tag, isHeadline: (text: string) => boolean): Tag[] {
  function search(tag: Tag, name: string): Tag[] | undefined {
    if (tag.name === name) return isHeadline(shownText(tag)) ? [tag] : undefined;
    for (const child of tag.children) {
      const path = typeof child === 'string' || isTextless(child) ? undefined : search(child, name);
      if (path) return [tag, ...path];
    }
    return undefined;
  }
  return search(root, 'h1') ?? search(root, 'h2') ?? [];
}

/**
 * The headings below `h1`, outside menus and side columns, of each level that has more than one. A teaser for the
 * page itself, as in a list of the latest stories, is left out.
 */
export function readEntries(root: Tag, ownUrls: string[]): PageEntry[] {
  const byLevel = new Map<string, PageEntry[]>();

  function visit(tag: Tag, outerLink: string | undefined): void {
    if (isTextless(tag) || isHidden(tag) || isFurniture(tag) || tag.name === 'aside' || tag.name === 'h1') return;
    if (!isHeading(tag.name)) {
      for (const child of tag.children) if (typeof child !== 'string') visit(child, outerLink ?? linkOf(tag));
      return;
    }
    const entries = byLevel.get(tag.name) ?? [];
    if (entries.length >= MAX_ENTRIES) return;
    const link = outerLink ?? linkWithin(tag);
    if (link !== undefined && ownUrls.some((url) => URL.parse(link, url)?.href === url)) return;
    byLevel.set(tag.name, [...entries, { heading: shownText(tag), isLink: link !== undefined }]);
  }

  visit(root, undefined);
  return [...byLevel.values()].filter((entries) => entries.length > 1).flat();
}

function linkWithin(tag: Tag): string | undefined {
  return linkOf(tag) ?? tag.children.flatMap((child) => (typeof child !== 'string' && linkWithin(child)) || [])[0];
}

/** The heading of a live entry often links to its own place on the page, which is no link to another page. */
function linkOf({ name, attributes: { href } }: Tag): string | undefined {
  return name === 'a' && !href?.includes('#') ? href : undefined;
}
