import { existsSync } from 'node:fs';
import { httpClientFor } from '../app/services.ts';
import {
  addSource,
  addSources,
  type ListChange,
  type ListedSource,
  openOwnList,
  removeSources,
  updateMovedSources,
} from '../collect/own-list.ts';
import { describeAddress } from '../collect/poll.ts';
import { feedAddress, marksOf, readSourceList } from '../collect/source-list.ts';
import type { Settings } from '../config/schema.ts';
import { InputError } from '../runtime/errors.ts';
import { shownAddress, withoutFeedSecrets } from '../runtime/feed-secrets.ts';
import { type FeedAddress, type FeedState, feedAddresses, feedStates } from '../store/feeds.ts';
import { closeStore, openStore } from '../store/open.ts';
import { counted } from '../text/phrasing.ts';
import { EXIT_DONE } from './exit-codes.ts';
import type { Invocation } from './invocation.ts';
import { columns, paint } from './terminal.ts';

interface AddFlags {
  onBeat?: boolean;
  search?: boolean;
  test: boolean;
  shipped: boolean;
}

export async function list(call: Invocation): Promise<number> {
  const { states, addresses } = await whatCyclesLearnt((await call.configure()).settings);
  const { sources, isShipped, file, fixed } = await openOwnList(call.sources);
  const rows = sources.map((source) => {
    const [state, address] = [states.get(source.url), addresses.get(source.url)];
    const error = state?.lastError ? withoutFeedSecrets(state.lastError, source.url) : null;
    const readAt = address ? { url: shownAddress(address.url), cause: address.cause } : null;
    return { ...shown(source), status: statusOf(state), error, address: readAt };
  });
  call.print({ sources: rows, shipped: isShipped, file, fixed: fixed ?? null }, () => {
    const table = rows.flatMap(({ id, status, topic, onBeat, url, error, address }) => [
      [id, status, [topic, onBeat && 'on-beat'].filter(Boolean).join(', ') || '-', url],
      ...[address && `It ${describeAddress(address)}`, error].flatMap((note) =>
        note ? [['', '', '', paint('dim', note)]] : [],
      ),
    ]);
    const count = `${counted(rows.length, 'source')}${isShipped ? ', from the shipped list' : ''}.`;
    return [columns(table), `${count} ${fixed ?? `New ones go in ${file}.`}`].filter(Boolean).join('\n\n');
  });
  return EXIT_DONE;
}

function statusOf(state: FeedState | undefined): 'untried' | 'failing' | 'working' | 'empty' {
  if (!state) return 'untried';
  if (state.failures > 0) return 'failing';
  return state.itemCount > 0 ? 'working' : 'empty';
}

export async function add(
  call: Invocation,
  written: string,
  topic: string | undefined,
  flags: AddFlags,
): Promise<number> {
  // Without its quotes, `add heat pumps` would search for "heat" and file it under "pumps".
  if (!flags.search && /^[\p{L}\p{N}-]+$/u.test(written) && !feedAddress(written)) {
    throw new InputError(
      `"${written}" is not a web address. To search Google News for one word, add --search. Put several words in quotes.`,
    );
  }
  const configuration = await call.configure();
  const { settings } = configuration;
  const { addresses } = await whatCyclesLearnt(settings);
  const http = httpClientFor(configuration);
  const choices = { topic, onBeat: flags.onBeat, isSearch: flags.search, isUntested: !flags.test };
  const options = { ...choices, withoutShipped: !flags.shipped, addresses, settings, http, clock: Date.now };
  const addition = await addSource(call.sources, written, options).finally(() => http.close());
  if (addition.status === 'not-found') throw new Error(`Nothing was added. ${addition.reason}`);

  const { status, source, summary, hasCopiedShipped } = addition;
  const outcome = {
    added: `Added ${labelled(source)} to ${source.file}.`,
    changed: `Changed ${labelled(source)} in ${source.file}.`,
    listed: `${labelled(source)} is listed already.`,
  }[status];
  call.print(
    { status, source: shown(source), summary: summary ?? null, copiedShipped: hasCopiedShipped },
    [summary, outcome, hasCopiedShipped && COPIED_SHIPPED].filter(Boolean).join('\n'),
  );
  return EXIT_DONE;
}

export async function remove(call: Invocation, names: string[]): Promise<number> {
  const { addresses } = await whatCyclesLearnt((await call.configure()).settings);
  const change = await removeSources(call.sources, names, { addresses });
  const lines = change.sources.map((source) => `Removed ${labelled(source)} from ${source.file}.`);
  return report(call, change, { removed: change.sources.map(shown) }, lines);
}

export async function importList(
  call: Invocation,
  file: string,
  topic: string | undefined,
  flags: Pick<AddFlags, 'onBeat' | 'shipped'>,
): Promise<number> {
  if (/^https?:\/\//i.test(file))
    throw new InputError('Save the list first, and give its path. For one feed, use `sources add`.');
  const { addresses } = await whatCyclesLearnt((await call.configure()).settings);
  const sources = (await readSourceList(file)).map((source) => ({
    ...source,
    topic: source.topic ?? topic ?? null,
    ...marksOf(flags),
  }));
  const change = await addSources(call.sources, sources, { addresses, withoutShipped: !flags.shipped });
  const { sources: added, listed } = change;
  const lines = [
    added[0]
      ? `Added ${counted(added.length, 'source')} to ${added[0].file}. \`skydesk doctor\` tests them.`
      : 'Nothing was added.',
    ...(listed.length > 0 ? [`${counted(listed.length, 'source was', 'sources were')} listed already.`] : []),
  ];
  return report(call, change, { added: added.map(shown), listed: listed.map(shown) }, lines);
}

export async function update(call: Invocation): Promise<number> {
  const { addresses } = await whatCyclesLearnt((await call.configure()).settings);
  const change = await updateMovedSources(call.sources, addresses);
  const moves = change.sources.map(({ url, file }) => ({
    from: shownAddress(url),
    to: shownAddress(addresses.get(url)?.url ?? url),
    file,
  }));
  const lines = moves.map(({ from, to, file }) => `${from} is now ${to} in ${file}.`);
  return report(
    call,
    change,
    { updated: moves },
    lines.length > 0 ? lines : ['No listed feed is known to have moved.'],
  );
}

const COPIED_SHIPPED =
  'You had no list of your own, so the shipped feeds were copied there too. Remove any that you do not want.';

function report(call: Invocation, { hasCopiedShipped }: ListChange, data: object, lines: string[]): number {
  call.print(
    { ...data, copiedShipped: hasCopiedShipped },
    [...lines, ...(hasCopiedShipped ? [COPIED_SHIPPED] : [])].join('\n'),
  );
  return EXIT_DONE;
}

type ShownSource = Required<Omit<ListedSource, 'fixed'>> & { fixed: string | null };

function shown({ id, url, title, topic, onBeat = false, discovered = false, file, fixed }: ListedSource): ShownSource {
  return { id, url: shownAddress(url), title, topic, onBeat, discovered, file, fixed: fixed ?? null };
}

function labelled({ url, topic, onBeat }: ListedSource): string {
  const labels = [topic, onBeat && 'on the beat'].filter(Boolean).join(', ');
  return `${shownAddress(url)}${labels && ` (${labels})`}`;
}

/** Editing a list is no reason to make a store, which a read-only folder would not allow either. */
async function whatCyclesLearnt(
  settings: Settings,
): Promise<{ states: Map<string, FeedState>; addresses: Map<string, FeedAddress> }> {
  if (!settings.databaseUrl && !existsSync(settings.stateDir)) return { states: new Map(), addresses: new Map() };
  const store = await openStore(settings);
  try {
    return { states: await feedStates(store), addresses: await feedAddresses(store) };
  } finally {
    await closeStore(store);
  }
}
