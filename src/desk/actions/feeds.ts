import { Hono } from 'hono';
import { addSources, type ListChange, markOnBeat, removeSources, updateMovedSources } from '../../collect/own-list.ts';
import { marksOf, parseSourceList } from '../../collect/source-list.ts';
import { InputError } from '../../runtime/errors.ts';
import { feedAddresses } from '../../store/feeds.ts';
import { counted } from '../../text/phrasing.ts';
import { answer, attempt } from '../answer.ts';
import type { Desk, DeskEnv, Exchange } from '../context.ts';
import { type Fields, formFields, formFile } from '../form.ts';
import { feedsPage } from '../pages/feeds.ts';
import { refreshSettings } from '../settings/refresh.ts';
import { feedName } from '../watched-feeds.ts';

export function sourceRoutes(desk: Desk): Hono<DeskEnv> {
  function action(work: (desk: Desk, form: Fields, exchange: Exchange) => Promise<string>) {
    return async (exchange: Exchange): Promise<Response> => {
      const form = await formFields(exchange);
      const flash = await attempt(() => work(desk, form, exchange));
      await refreshSettings(desk);
      return answer(desk, exchange, flash, { path: '/feeds', retry: (view) => feedsPage(view, form) });
    };
  }
  return new Hono<DeskEnv>()
    .post('/feeds', action(add))
    .post('/feeds/import', action(importList))
    .post('/feeds/update', action(updateMoved))
    .post('/feeds/:id/mark', action(mark))
    .post('/feeds/:id/remove', action(remove));
}

async function add(desk: Desk, { source: written = '', topic, onBeat, alone }: Fields): Promise<string> {
  const { settingSources, store } = desk;
  const input = {
    settingSources: { ...settingSources, env: { ...settingSources.env } },
    written,
    topic: topic?.trim() || undefined,
    onBeat: onBeat === 'true' || undefined,
    withoutShipped: alone === 'true',
    addresses: await feedAddresses(store),
  };
  const addition = await desk.runJob('addSource', input, desk);
  if (addition.status === 'not-found') throw new InputError(`Nothing was added. ${addition.reason}`);
  const name = feedName(addition.source);
  const outcome = { added: `Added ${name}.`, changed: `Changed ${name}.`, listed: `${name} is listed already.` };
  return [outcome[addition.status], addition.summary, copyNote(addition)].filter(Boolean).join(' ');
}

async function importList(desk: Desk, { pasted = '', allOnBeat, alone }: Fields, exchange: Exchange): Promise<string> {
  const file = await formFile(exchange, 'list');
  if (!file && pasted.trim() === '') throw new InputError('Choose a file, or paste a list of feeds.');
  const sources = [
    ...(file ? parseSourceList(new Uint8Array(await file.arrayBuffer()), file.name) : []),
    ...(pasted.trim() ? parseSourceList(Buffer.from(`\ufeff${pasted}`), 'The pasted list') : []),
  ].map((source) => ({ ...source, ...marksOf({ onBeat: allOnBeat === 'true' }) }));
  const options = { addresses: await feedAddresses(desk.store), withoutShipped: alone === 'true' };
  const change = await addSources(desk.settingSources, sources, options);
  return [
    change.sources.length > 0
      ? `Added ${counted(change.sources.length, 'source')}, which the next cycle tries.`
      : 'Nothing was added.',
    change.listed.length > 0 && `${counted(change.listed.length, 'source was', 'sources were')} listed already.`,
    copyNote(change),
  ]
    .filter(Boolean)
    .join(' ');
}

async function mark(desk: Desk, { marked }: Fields, { req }: Exchange): Promise<string> {
  const onBeat = marked === 'true';
  const { source } = await markOnBeat(desk.settingSources, req.param('id') ?? '', onBeat);
  return onBeat
    ? `All that ${feedName(source)} carries now counts as on the beat.`
    : `Each item of ${feedName(source)} is now judged against the beat.`;
}

async function remove(desk: Desk, _: Fields, { req }: Exchange): Promise<string> {
  const change = await removeSources(desk.settingSources, [req.param('id') ?? '']);
  return [`Removed ${change.sources.map(feedName).join(', ')}.`, copyNote(change)].filter(Boolean).join(' ');
}

async function updateMoved({ settingSources, store }: Desk): Promise<string> {
  const { sources } = await updateMovedSources(settingSources, await feedAddresses(store));
  return `The list now has the new address of ${counted(sources.length, 'feed')}.`;
}

function copyNote({ hasCopiedShipped }: Pick<ListChange, 'hasCopiedShipped'>): string | undefined {
  return hasCopiedShipped ? 'The shipped feeds are now your own list. Remove any that you do not want.' : undefined;
}
