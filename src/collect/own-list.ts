import { createHash } from 'node:crypto';
import { existsSync, realpathSync } from 'node:fs';
import { changeSettings, describeSettings } from '../config/change.ts';
import { type FeedEntry, typedEntries } from '../config/feed-entries.ts';
import { loadConfiguration, type SettingSources } from '../config/load.ts';
import { isFrontPage } from '../net/canonical.ts';
import { InputError } from '../runtime/errors.ts';
import { shownAddress } from '../runtime/feed-secrets.ts';
import type { FeedAddress } from '../store/feeds.ts';
import { updateTextFile, whyNotWritable } from '../text/write-file.ts';
import { editedEntries, editedList, isChanged, type ListEdit, yamlEntry } from './edit-list.ts';
import { type FindDeps, findSource, sourceFor } from './find-source.ts';
import { searchPhrase } from './news-search.ts';
import { sourceAt } from './poll.ts';
import {
  distinctSources,
  type FeedSource,
  feedAddress,
  type Labels,
  listedIn,
  MAX_LIST_BYTES,
  marksOf,
  readLabels,
  readSourceList,
} from './source-list.ts';
import { loadEntry, namedSource, SHIPPED_LIST } from './sources.ts';

// The operator's list of sources, wherever it is kept: in list files, in the YAML file, or in both.
// Every change that is refused is an InputError, and leaves the files as they were.

export interface ListedSource extends FeedSource {
  /** Names the source in a form or a command without giving away a private feed's address. */
  id: string;
  /** Where a change to it is written. */
  file: string;
  /** Why it cannot be changed or removed. */
  fixed?: string;
}

export interface OwnList {
  sources: ListedSource[];
  /** No feeds are configured. The first change copies the shipped ones into the YAML file, and is made there. */
  isShipped: boolean;
  /** Where new sources go. */
  file: string;
  /** Why none can be added. */
  fixed?: string;
}

/** One file that holds sources. */
interface Holder {
  file: string;
  isYaml: boolean;
  /** The setting marks the whole of this list. */
  isAllOnBeat?: boolean;
  sources: FeedSource[];
  fixed: string | undefined;
}

interface OpenedList extends OwnList {
  holders: Holder[];
  target: Holder;
}

interface AddOptions {
  /** From `feedAddresses`, so that a feed is known to be listed by its page or its old address too. */
  addresses?: Map<string, FeedAddress>;
  /** While the shipped list is in use, start an empty list in place of a copy. */
  withoutShipped?: boolean;
}

export interface ListChange {
  sources: ListedSource[];
  /** The shipped feeds were copied into the YAML file, which is the list from now on. */
  hasCopiedShipped: boolean;
}

interface Listing {
  status: 'added' | 'changed' | 'listed';
  source: ListedSource;
  hasCopiedShipped: boolean;
  /** What the test of a new feed found. */
  summary?: string;
}

export type Addition = Listing | { status: 'not-found'; reason: string };

const ID_CHARACTERS = 8;

export async function openOwnList(settings: SettingSources): Promise<OwnList> {
  const { holders: _holders, target: _target, ...list } = await open(settings);
  return list;
}

/**
 * Finds and tests the feed that an address or a search phrase stands for, and adds it. One that is listed already
 * gets the topic and the mark that are given, and is otherwise left as it is.
 */
export async function addSource(
  settings: SettingSources,
  written: string,
  options: AddOptions & FindDeps & { topic?: string; onBeat?: boolean; isUntested?: boolean },
): Promise<Addition> {
  const given = sourceFor(written, options);
  if ('reason' in given) throw new InputError(given.reason);
  const { topic, onBeat: isTypedAsTopic } = typedLabels(options.topic);
  const onBeat = options.onBeat ?? isTypedAsTopic;
  const list = await open(settings, options);
  const listedAs = finder(list.sources, options.addresses);

  const known = listedAs(given.url);
  if (known) return relabel(settings, list, known, { topic, onBeat });
  if (list.fixed) throw new InputError(list.fixed);
  const found = options.isUntested ? { source: given, summary: undefined } : await findSource(written, options);
  if ('reason' in found) return { status: 'not-found', reason: found.reason };
  const twin = listedAs(found.source.url);
  if (twin) return relabel(settings, list, twin, { topic, onBeat });
  const additions = [{ ...found.source, topic, ...marksOf({ onBeat }) }];
  const { hasCopiedShipped } = await write(settings, list, { revise: (source) => source, additions });
  return {
    status: 'added',
    source: await nowListed(settings, found.source.url),
    hasCopiedShipped,
    summary: found.summary,
  };
}

/** Says whether all that a listed source carries is on the beat. It is named as for `removeSources`. */
export async function markOnBeat(settings: SettingSources, name: string, onBeat: boolean): Promise<Listing> {
  const list = await open(settings);
  return relabel(settings, list, sourceNamed(name, list.sources, undefined), { topic: null, onBeat });
}

async function relabel(
  settings: SettingSources,
  list: OpenedList,
  { url }: FeedSource,
  labels: Labels,
): Promise<Listing> {
  const marked = list.holders.find(({ isAllOnBeat, sources }) => isAllOnBeat && sources.some((one) => one.url === url));
  if (marked && labels.onBeat === false) {
    throw new InputError(`It is on the beat because the feeds setting marks all of ${marked.file}. Change it there.`);
  }
  function revise(source: FeedSource): FeedSource {
    if (source.url !== url) return source;
    return { ...source, topic: labels.topic ?? source.topic, onBeat: labels.onBeat ?? source.onBeat };
  }
  const { sources, hasCopiedShipped } = await write(settings, list, { revise, additions: [] });
  return {
    status: sources.length > 0 ? 'changed' : 'listed',
    source: await nowListed(settings, url),
    hasCopiedShipped,
  };
}

/** Adds sources as they are, untested, as for an import. `listed` are those that were there already. */
export async function addSources(
  settings: SettingSources,
  sources: FeedSource[],
  options: AddOptions = {},
): Promise<ListChange & { listed: ListedSource[] }> {
  const list = await open(settings, options);
  const listedAs = finder(list.sources, options.addresses);
  const fresh = sources.filter(({ url }) => !listedAs(url));
  const firstAs = finder(fresh);
  const additions = fresh
    .filter((source) => firstAs(source.url) === source)
    .map((source) => ({ ...source, topic: typedLabels(source.topic).topic }));
  const change = await write(settings, list, { revise: (source) => source, additions });
  return { ...change, listed: [...new Set(sources.flatMap(({ url }) => listedAs(url) ?? []))] };
}

/** Each name is a source's id, its address, its search phrase, or its site. All of them are removed, or none. */
export async function removeSources(
  settings: SettingSources,
  names: string[],
  { addresses }: Pick<AddOptions, 'addresses'> = {},
): Promise<ListChange> {
  const list = await open(settings);
  const urls = new Set(names.map((name) => sourceNamed(name.trim(), list.sources, addresses).url));
  return write(settings, list, { revise: (source) => (urls.has(source.url) ? undefined : source), additions: [] });
}

/** Writes the new address of each feed that has moved for good in place of its old one. Gives them as they were. */
export async function updateMovedSources(
  settings: SettingSources,
  addresses: Map<string, FeedAddress>,
): Promise<ListChange> {
  const list = await open(settings);
  const listed = new Set(list.sources.map(({ url }) => url));
  function revise(source: FeedSource): FeedSource | undefined {
    const address = addresses.get(source.url);
    if (address?.cause !== 'moved') return source;
    const moved = sourceAt(source, address);
    return listed.has(moved.url) ? undefined : moved;
  }
  return write(settings, list, { revise, additions: [] });
}

async function open(settings: SettingSources, { withoutShipped = false }: AddOptions = {}): Promise<OpenedList> {
  const { feeds: entries } = (await loadConfiguration(settings)).settings;
  const { path, stateOf } = await describeSettings(settings);
  const isShipped = entries.length === 0;
  const named = entries.flatMap((entry) => namedSource(entry) ?? []);
  const inYaml = isShipped && !withoutShipped ? await readSourceList(SHIPPED_LIST) : named;
  const yaml: Holder = { file: path, isYaml: true, sources: inYaml, fixed: stateOf('feeds').locked };
  const lists = entries.filter((entry) => !namedSource(entry));
  const files = await Promise.all(lists.map((entry) => listHolder(entry, entries.length === 1)));

  // A feed put in a list that the setting labels would take its labels, and the shipped list is not the operator's.
  const isPlain = ({ location, topic, onBeat }: FeedEntry) => !topic && !onBeat && !isShippedList(location);
  const plain = files.filter((_, place) => lists[place] && isPlain(lists[place]));
  const choices = plain.length > 0 ? plain : [yaml, ...files];
  const target = choices.find(({ fixed }) => !fixed) ?? choices[0] ?? yaml;

  const holders = [...files, yaml];
  const holderOf = new Map<string, Holder>();
  for (const holder of holders) {
    for (const { url } of holder.sources) if (!holderOf.get(url)?.fixed) holderOf.set(url, holder);
  }
  const inOrder = entries.flatMap((entry) => namedSource(entry) ?? files[lists.indexOf(entry)]?.sources ?? []);
  const sources = distinctSources(isShipped ? inYaml : inOrder).map((source) =>
    listedAt(holderOf.get(source.url) ?? yaml, source),
  );
  return { sources, isShipped, file: target.file, fixed: target.fixed, holders, target };
}

/** A setting that names one list and nothing else may name one that is yet to be made. */
async function listHolder(entry: FeedEntry, mayBeMissing: boolean): Promise<Holder> {
  const file = entry.location;
  const fixed = isShippedList(file)
    ? `${file} comes with Skydesk, and is never edited. Copy it, and name the copy in the feeds setting.`
    : await whyNotWritable(file);
  return {
    file,
    isYaml: false,
    isAllOnBeat: entry.onBeat,
    sources: mayBeMissing && !existsSync(file) ? [] : await loadEntry(entry),
    fixed,
  };
}

function isShippedList(path: string): boolean {
  return existsSync(path) && realpathSync(path) === realpathSync(SHIPPED_LIST);
}

function listedAt({ file, fixed }: Holder, source: FeedSource): ListedSource {
  // The id is shown, so a password that could be guessed from it is left out.
  const address = Object.assign(new URL(source.url), { password: '' }).href;
  return { ...source, id: createHash('sha256').update(address).digest('hex').slice(0, ID_CHARACTERS), file, fixed };
}

async function nowListed(settings: SettingSources, url: string): Promise<ListedSource> {
  const source = (await open(settings)).sources.find((listed) => listed.url === url);
  if (!source) throw new InputError(`${shownAddress(url)} was removed from the list meanwhile.`);
  return source;
}

/** Gives the sources that the edit changed, as they were, and then those that it added. */
async function write(settings: SettingSources, list: OpenedList, edit: ListEdit): Promise<ListChange> {
  const { revise, additions } = edit;
  const isRevised = (source: FeedSource) => isChanged(source, revise(source));
  const additionsTo = (holder: Holder) => (holder === list.target ? additions : []);
  const holders = list.holders.filter((holder) => holder.sources.some(isRevised) || additionsTo(holder).length > 0);
  const refusal = holders.find(({ fixed }) => fixed)?.fixed;
  if (refusal) throw new InputError(refusal);
  const keepsAny = (holder: Holder) => holder.sources.some(revise) || additionsTo(holder).length > 0;
  if (holders.length > 0 && !list.holders.some(keepsAny)) throw lastFeed();

  for (const holder of holders) {
    const ownEdit = { revise, additions: additionsTo(holder) };
    // Another writer may have removed feeds since the list was read.
    const mustKeepOne = !list.holders.some((other) => other !== holder && keepsAny(other));
    if (holder.isYaml) {
      await changeSettings(settings, ({ feeds }) => {
        const typed = typedEntries(feeds);
        const entries = editedEntries(typed.length > 0 ? typed : holder.sources.map(yamlEntry), ownEdit);
        if (entries.length === 0) throw lastFeed();
        return { feeds: entries };
      });
    } else {
      const change = (text = '') => {
        const edited = editedList(text, holder.file, ownEdit);
        if (mustKeepOne && listedIn(edited, holder.file).length === 0) throw lastFeed();
        return edited;
      };
      await updateTextFile(holder.file, change, { markup: 'xml', maxBytes: MAX_LIST_BYTES });
    }
  }
  return {
    sources: [...list.sources.filter(isRevised), ...additions.map((source) => listedAt(list.target, source))],
    hasCopiedShipped: list.isShipped && list.sources.length > 0 && holders.length > 0,
  };
}

function lastFeed(): InputError {
  return new InputError('That would leave no feeds. Add another first, or stop posting with `skydesk pause`.');
}

/** Leaves out the characters that have a meaning of their own in a text list. */
function typedLabels(topic: string | null | undefined): Labels {
  return readLabels((topic ?? '').replace(/["<>#\p{Cc}]/gu, ' '));
}

/** Finds a source by any of its addresses. The scheme, www and a final slash do not make another feed. */
function finder<Source extends FeedSource>(
  sources: Source[],
  addresses?: Map<string, FeedAddress>,
): (url: string) => Source | undefined {
  function keyOf(url: string): string {
    const { pathname, search } = new URL(url);
    return `${siteOf(url)}${pathname.replace(/\/$/, '')}${search}`;
  }
  const lastFirst = sources.toReversed();
  const byKey = new Map([
    ...lastFirst.map((source) => [keyOf(addresses?.get(source.url)?.url ?? source.url), source] as const),
    ...lastFirst.map((source) => [keyOf(source.url), source] as const),
  ]);
  return (url) => byKey.get(keyOf(url));
}

function siteOf(url: string): string {
  return new URL(url).host.replace(/^www\./, '');
}

function sourceNamed(name: string, sources: ListedSource[], addresses: AddOptions['addresses']): ListedSource {
  const url = feedAddress(name);
  const listed = url && (sources.find((source) => source.url === url) ?? finder(sources, addresses)(url));
  if (listed) return listed;
  const site = url && isFrontPage(url) ? siteOf(url) : undefined;
  const matches = sources.filter(
    (source) =>
      source.id === name.toLowerCase() ||
      shownAddress(source.url) === name ||
      searchPhrase(source.url)?.toLowerCase() === name.toLowerCase() ||
      (site !== undefined && `.${siteOf(source.url)}`.endsWith(`.${site}`)),
  );
  const [match, ...others] = matches;
  if (!match) throw new InputError(`${shownAddress(name)} is not in the list. \`skydesk sources list\` shows what is.`);
  if (others.length === 0) return match;
  const choices = matches.map((source) => `  ${source.id}  ${shownAddress(source.url)}`).join('\n');
  throw new InputError(`${shownAddress(name)} fits ${matches.length} sources. Name one by its id:\n${choices}`);
}
