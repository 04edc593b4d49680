import { existsSync } from 'node:fs';
import { webUrl } from '../net/canonical.ts';
import { domainMatcher } from '../net/domains.ts';
import { InputError, messageOf } from '../runtime/errors.ts';
import { shippedPath } from '../runtime/package.ts';
import type { Item } from '../store/items.ts';
import { listLines, readTextFile } from '../text/file.ts';
import { literal } from '../text/pattern.ts';

type ListName = 'blocked' | 'paywalled' | 'promotional';

interface Rejection {
  kind: ListName;
  reason: string;
}

export interface Filters {
  domainRejection(url: string): Rejection | undefined;
  itemRejection(item: Item): Rejection | undefined;
}

/** Each entry is a value, or the path of a file of them. They extend the shipped list, unless that is replaced. */
interface FilterOptions {
  blockedDomains: string[];
  paywalledDomains: string[];
  promotionalPatterns: string[];
  replaceLists: ListName[];
}

interface ListLine {
  value: string;
  where: string;
}

const SHIPPED_LISTS: Record<ListName, string> = {
  blocked: 'data/blocked-domains.txt',
  paywalled: 'data/paywalled-domains.txt',
  promotional: 'data/promotional-patterns.txt',
};

const EXPRESSION = /^\/(.+)\/[imsu]{0,4}$/;
const PATH = /^(?:\.{0,2}\/|[a-z]:\\)|\.(?:txt|list|csv)$/i;
/** Scripts written without spaces have no word edges to match at. */
const WORD_CHARACTER = '[\\p{Script=Latin}\\p{Script=Cyrillic}\\p{Script=Greek}\\p{N}]';

export async function loadFilters(options: FilterOptions): Promise<Filters> {
  const load = (name: ListName, entries: string[]) =>
    readList(name, options.replaceLists.includes(name) ? entries : [...entries, shippedPath(SHIPPED_LISTS[name])]);
  const blocked = domainMatcher((await load('blocked', options.blockedDomains)).map(toDomain));
  const paywalled = domainMatcher((await load('paywalled', options.paywalledDomains)).map(toDomain));
  const patterns = (await load('promotional', options.promotionalPatterns)).map(toPattern);
  const byOrigin = new Map<string, Rejection | undefined>();

  /** Thousands of items come from a few dozen sites, so each site is looked up once. */
  function domainRejection(url: string): Rejection | undefined {
    const origin = webUrl(url)?.origin ?? '';
    if (!byOrigin.has(origin)) byOrigin.set(origin, listedAs(origin));
    return byOrigin.get(origin);
  }

  function listedAs(url: string): Rejection | undefined {
    const blockedDomain = blocked(url);
    if (blockedDomain) return { kind: 'blocked', reason: `${blockedDomain} is a blocked domain` };
    const walledDomain = paywalled(url);
    return walledDomain ? { kind: 'paywalled', reason: `${walledDomain} is known to be paywalled` } : undefined;
  }

  function titleRejection(written: string): Rejection | undefined {
    const title = comparable(written);
    const words = patterns.find((pattern) => pattern.test(title))?.exec(title)?.[0];
    if (words === undefined) return undefined;
    return { kind: 'promotional', reason: `the title is promotional or clickbait ("${words.trim()}")` };
  }

  return {
    domainRejection,
    itemRejection: (item) =>
      domainRejection(item.url) ?? domainRejection(`https://${item.outlet}/`) ?? titleRejection(item.title),
  };
}

async function readList(name: ListName, entries: string[]): Promise<ListLine[]> {
  const lists = entries.map(async (entry) => {
    const isPath = EXPRESSION.test(entry) ? false : PATH.test(entry) || (entry.includes('/') && existsSync(entry));
    if (!isPath) return [{ value: entry.trim(), where: `The ${name} list in the settings` }];
    return listLines(await readTextFile(entry)).map(({ line, value }) => ({ value, where: `${entry}, line ${line}` }));
  });
  return (await Promise.all(lists)).flat().filter(({ value }) => value !== '');
}

/** People paste whole addresses, and write *.example.com for what example.com already means. */
function toDomain({ value, where }: ListLine): string {
  const url = webUrl(`http://${value.replace(/^(?:https?:\/\/)?(?:\*?\.|www\.)?/i, '')}`);
  if (url && url.pathname === '/' && /^[\w.:[\]-]+$/.test(url.host)) return url.host;
  throw new InputError(`${where}: "${value}" is not a domain. Write it as example.com, without a path.`);
}

function toPattern({ value, where }: ListLine): RegExp {
  try {
    return new RegExp(EXPRESSION.exec(value)?.[1] ?? wholePhrase(comparable(value)), 'iu');
  } catch (error) {
    throw new InputError(`${where}: ${messageOf(error)}. Mend it, or drop the slashes to match it as a plain phrase.`);
  }
}

/** So that "ad" does not match "trade". */
function wholePhrase(phrase: string): string {
  const before = new RegExp(`^${WORD_CHARACTER}`, 'u').test(phrase) ? `(?<!${WORD_CHARACTER})` : '';
  const after = new RegExp(`${WORD_CHARACTER}$`, 'u').test(phrase) ? `(?!${WORD_CHARACTER})` : '';
  return before + literal(phrase) + after;
}

function comparable(text: string): string {
  return text.normalize().replace(/[‘’]/g, "'").replace(/\s+/g, ' ');
}
