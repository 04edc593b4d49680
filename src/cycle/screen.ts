import type { Filters } from '../collect/filters.ts';
import { cleanUrl, isRedirector, linkKey, outletOf } from '../net/canonical.ts';
import type { Item } from '../store/items.ts';
import type { Skip } from './report.ts';

interface Screening {
  eligible: Item[];
  rejected: Omit<Skip, 'stage'>[];
}

/** Applies the cheap filters. Where only an item's outlet is at fault, related coverage takes its place. */
export function screenItems(items: Item[], filters: Filters, setAsideFor: Map<string, string>): Screening {
  const screening: Screening = { eligible: [], rejected: [] };

  function screen(item: Item): void {
    const rejection = filters.itemRejection(item);
    const earlier = setAsideFor.get(item.key);
    const reason = rejection?.reason ?? (earlier && `set aside earlier: ${earlier}`);
    if (!reason) return void screening.eligible.push(item);
    screening.rejected.push({ url: item.url, title: item.title, reason });
    const isOutletAtFault = !rejection || rejection.kind === 'blocked' || rejection.kind === 'paywalled';
    const [standIn] = isOutletAtFault ? relatedItems(item) : [];
    if (standIn) screen({ ...standIn, related: item.related.slice(1) });
  }

  for (const item of items) screen(item);
  return screening;
}

/** The other outlets' reports that a feed listed with an item, as items in their own right. */
export function relatedItems(item: Item): Item[] {
  return item.related.map(({ title, url: link, publisher }) => {
    const url = cleanUrl(link);
    // Until a redirector's link is resolved, the publisher's name is all that tells one outlet from another.
    const outlet = isRedirector(url) ? publisher : outletOf(url);
    return { ...item, key: linkKey(url), url, title, publisher, outlet, summary: '', image: null, related: [] };
  });
}
