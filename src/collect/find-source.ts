import type { Settings } from '../config/schema.ts';
import { DAY_MS } from '../runtime/clock.ts';
import { shownAddress } from '../runtime/feed-secrets.ts';
import { counted } from '../text/phrasing.ts';
import { plainLine } from '../text/plain.ts';
import type { FeedItem } from './feed.ts';
import { searchAddress, searchPhrase, searchTitle } from './news-search.ts';
import { describeAddress, type PollDeps, pollSource, sourceAt } from './poll.ts';
import { type FeedSource, feedAddress } from './source-list.ts';

export interface FindDeps extends PollDeps {
  settings: Pick<Settings, 'language' | 'maxAgeHours'>;
  /** Take the text for a search phrase, even if it is an address. */
  isSearch?: boolean;
}

type Refusal = { kind: 'none'; reason: string };

interface FoundSource {
  kind: 'found';
  /** What to put in the list. */
  source: FeedSource;
  items: FeedItem[];
  /** For a person, with no secret in it. */
  summary: string;
}

const MAX_PHRASE_CHARACTERS = 300;

/** Tests a feed's address, a site's page or a search phrase, and gives the feed that it leads to. Stores nothing. */
export async function findSource(written: string, deps: FindDeps): Promise<FoundSource | Refusal> {
  const given = sourceFor(written, deps);
  if ('reason' in given) return given;
  const poll = await pollSource(given, {}, deps);
  if ('error' in poll) return { kind: 'none', reason: `${shownAddress(given.url)}: ${poll.error}` };

  const items = poll.status === 'read' ? poll.items.filter(({ url }) => url !== '') : [];
  const publishers = new Set(items.map(({ publisher }) => publisher));
  const title = given.title ?? (publishers.size === 1 ? [...publishers].join() : null);
  const source = { ...(poll.address ? sourceAt(given, poll.address) : given), title };
  const route = poll.address ? `${shownAddress(given.url)} ${describeAddress(poll.address)}. ` : '';
  const phrase = searchPhrase(given.url);
  const name = phrase ? `A Google News search for “${phrase}”` : (title ?? 'The feed');
  const summary = route + describeItems(items, name, deps.clock());
  return { kind: 'found', source, items, summary };
}

/** The source that some text stands for, untested. Words that are no address are a Google News search. */
export function sourceFor(
  written: string,
  { settings, isSearch = false }: Pick<FindDeps, 'settings' | 'isSearch'>,
): FeedSource | Refusal {
  const text = written.trim().replace(/^<(.*)>$/, '$1');
  const url = isSearch ? undefined : feedAddress(text);
  if (url) return { url, title: searchTitle(url), topic: null };
  if (!isSearch && /:\/|^\S*[/\\]\S*$|\.(?:opml|txt|xml)$/i.test(text)) {
    return { kind: 'none', reason: `"${shownAddress(text)}" is not a web address. Write it as https://example.com.` };
  }
  const phrase = plainLine(text);
  if (phrase === '' || phrase.length > MAX_PHRASE_CHARACTERS) {
    return {
      kind: 'none',
      reason: `Give an address, or a search phrase of up to ${MAX_PHRASE_CHARACTERS} characters.`,
    };
  }
  if (!isSearch && !/\p{L}/u.test(phrase)) {
    return { kind: 'none', reason: `"${phrase}" is not a web address, and has no word to search for.` };
  }
  const search = searchAddress(phrase, settings);
  if (search) return { url: search, title: searchTitle(search), topic: null };
  return {
    kind: 'none',
    reason: `Google News has no edition in "${settings.language}". Add sites by their addresses.`,
  };
}

function describeItems(items: FeedItem[], name: string, now: number): string {
  if (items.length === 0) return `${name} lists no articles at present.`;
  const dates = items.flatMap(({ publishedAt }) => publishedAt ?? []);
  const listed = `${name} lists ${counted(items.length, 'article')}`;
  if (dates.length === 0) return `${listed}, without dates.`;
  const days = Math.floor((now - Math.max(...dates)) / DAY_MS);
  return `${listed}, the newest ${days < 1 ? 'less than a day' : counted(days, 'day')} old.`;
}
