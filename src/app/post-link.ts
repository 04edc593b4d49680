import type { Article } from '../article/page.ts';
import { composeEdited, composeOwn, type EditedPost, type Wording } from '../compose/post-text.ts';
import { type Check, checkReport, type ReadReport } from '../cycle/check.ts';
import { type ListedReport, screenItems, trackingMs } from '../cycle/collect.ts';
import { type Cycle, prepareCycle } from '../cycle/context.ts';
import { type CycleLog, type Ending, nothingToPost, saveCycleLog, startCycleLog } from '../cycle/cycle-log.ts';
import { matchPage } from '../cycle/fetch/page-match.ts';
import { type Fetched, linkKeysOf, pageObjection, readLink } from '../cycle/fetch.ts';
import { catchUpWithAccount } from '../cycle/publish/catch-up.ts';
import { isPaused } from '../cycle/publish/pace.ts';
import { LOCK_WAIT_MS, lockWithin, publish } from '../cycle/publish.ts';
import type { Services } from '../cycle/services.ts';
import { trackStories } from '../cycle/track.ts';
import { type Draft, writeDraft } from '../cycle/write.ts';
import { classify } from '../editor/built-in/classify.ts';
import type { Choice } from '../editor/editor.ts';
import { cleanUrl, isFrontPage, linkKey, outletOf, typedLink } from '../net/canonical.ts';
import { newPostId } from '../publish/outbox.ts';
import { InputError, messageOf } from '../runtime/errors.ts';
import { redactDeep } from '../runtime/secrets.ts';
import { findItem, type Item, itemsSince } from '../store/items.ts';
import { findPost } from '../store/posts.ts';
import { leadOf } from '../stories/similarity.ts';
import { checkStore } from './upkeep.ts';

// Posts a link that the operator has chosen: fetch -> check -> write -> publish, under the lock and through the outbox.
// The choice overrides the beat, the pace, approval and an earlier pause. `force` overrides a repeat too, and a page that
// is old, paid for or no article. Nothing overrides a wall, a listed domain, robots.txt or the private-address guard.

interface LinkOptions {
  /** The operator's words, in the place of the editor's and the template's. */
  text?: string;
  force?: boolean;
  /** When false, the post quotes nothing, even if it is taken for an update to an earlier one. */
  quote?: boolean;
  /** How long to wait for a cycle that is under way. */
  lockWaitMs?: number;
}

/** A refusal has the outcome `nothing-to-post`. `canForce` says that `force` would overcome it. */
export type LinkLog = CycleLog & { canForce?: boolean };
type LinkEnding = Ending & { canForce?: boolean };

/** A post that is written but not stored, with what stands against it. It is plain data. */
export interface LinkPreview {
  draft: Draft;
  read: ReadReport;
  pageObjection?: string;
  repeat?: { reason: string; postId: string };
}

/** A bad link or text is an InputError. Any other fault gives a log with the outcome `failed`. */
export async function postLink(
  services: Services,
  typed: string,
  { text, dryRun = false, ...options }: LinkOptions & { dryRun?: boolean } = {},
): Promise<LinkLog> {
  const link = typedLink(typed);
  const own = text === undefined ? undefined : accepted(composeOwn(text, services.settings));
  return underLock(services, { ...options, dryRun }, async (cycle) => {
    const page = await fetchLink(cycle, link);
    if (page.kind === 'unread') return nothingToPost(unreadReason(page.reason));
    const { fetched, objection } = page;
    if (objection && !options.force) return forceable(objection);
    const check = await checkLink(cycle, fetched);
    if (check.kind !== 'untold' && !options.force) return forceable(check.reason);
    return writeDraft(cycle, topicAndTone(cycle, fetched), fetched, quotedBy(check, options), own);
  });
}

/** The first of two steps, for an operator who wants to see the post before it goes. It takes no lock. */
export async function previewLink(
  services: Services,
  typed: string,
): Promise<{ kind: 'ready'; preview: LinkPreview } | { kind: 'refused'; reason: string }> {
  const link = typedLink(typed);
  const cycle = await prepareCycle(services, true);
  const page = await fetchLink(cycle, link).finally(() => cycle.fetcher.close());
  if (page.kind === 'unread') return { kind: 'refused', reason: services.redact(unreadReason(page.reason)) };
  const { fetched, objection } = page;
  const check = await checkLink(cycle, fetched);
  const draft = await writeDraft(cycle, topicAndTone(cycle, fetched), fetched, quotedBy(check));
  const { url, title, text } = fetched.article;
  const read = { ...fetched, article: { url, title, text } };
  const repeat = check.kind === 'untold' ? undefined : { reason: check.reason, postId: check.by.id };
  return { kind: 'ready', preview: { draft, read, pageObjection: objection, repeat } };
}

/** The second step. Posts may have gone out since the first, so it checks again. `text` is an edit of the preview's. */
export async function postPreviewed(
  services: Services,
  { draft, read, pageObjection }: LinkPreview,
  { text, ...options }: LinkOptions = {},
): Promise<LinkLog> {
  const edit = text === undefined || text === draft.post.text ? {} : accepted(composeEdited(text, draft.post));
  return underLock(services, { ...options, dryRun: false }, async (cycle) => {
    if (pageObjection && !options.force) return forceable(pageObjection);
    const check = await checkLink(cycle, read);
    if (check.kind !== 'untold' && !options.force) return forceable(check.reason);
    const [id, follows] = [await newPostId(), quotedBy(check, options)];
    const place = { id, storyId: follows?.storyId ?? id, quotesId: follows?.id ?? null };
    return { ...draft, post: { ...draft.post, ...edit, ...place, createdAt: cycle.clock(), runId: cycle.cycleLog.id } };
  });
}

type DraftStep = (cycle: Cycle) => Promise<Draft | LinkEnding>;

async function underLock(
  services: Services,
  { dryRun, lockWaitMs = LOCK_WAIT_MS }: { dryRun: boolean; lockWaitMs?: number },
  draftStep: DraftStep,
): Promise<LinkLog> {
  const cycle = await prepareCycle(services, dryRun || services.destinations.length === 0);
  const { cycleLog, chain, store, clock, log } = cycle;
  const ending = await (cycle.dryRun ? rehearse(cycle, draftStep) : perform(cycle, lockWaitMs, draftStep))
    .catch((error: unknown): LinkEnding => {
      if (error instanceof InputError) throw error;
      return {
        outcome: 'failed',
        reason: cycle.signal.aborted ? 'It was stopped, or ran out of time.' : messageOf(error),
      };
    })
    .finally(() => cycle.fetcher.close().catch((error: unknown) => log.warn({}, messageOf(error))));

  const notices = [...cycleLog.notices, ...(chain?.notices ?? [])];
  const whole = { ...cycleLog, ...ending, calls: chain?.calls ?? [], notices, finishedAt: clock() };
  const concluded = redactDeep(whole, services.redact);
  // Only a post is logged. A refused link is not a cycle, and must not count towards the bot's health.
  if (concluded.post && !cycle.dryRun) {
    await saveCycleLog(store, concluded).catch((error: unknown) =>
      log.warn({}, `The report was not saved. ${messageOf(error)}`),
    );
  }
  return concluded;
}

async function rehearse(cycle: Cycle, draftStep: DraftStep): Promise<LinkEnding> {
  const draft = await draftStep(cycle);
  return 'outcome' in draft
    ? draft
    : { outcome: 'dry-run', reason: draft.post.title, post: asOperatorsPost(draft).post };
}

async function perform(cycle: Cycle, lockWaitMs: number, draftStep: DraftStep): Promise<LinkEnding> {
  const { store, cycleLog, clock } = cycle;
  const wasPaused = await isPaused(store, clock());
  const lock = await lockWithin(cycle, lockWaitMs);
  if (!lock) return { outcome: 'busy', reason: 'A cycle of this bot is running, so nothing was posted. Try again.' };
  try {
    await checkStore(cycle);
    const history = await catchUpWithAccount(cycle);
    if (history.kind === 'unread') return { outcome: 'failed', reason: history.reason };
    const draft = await draftStep(cycle);
    if ('outcome' in draft) return draft;
    const ending = await publish(cycle, lock, asOperatorsPost(draft), { wasPaused });
    if (wasPaused) cycleLog.notices.push('The bot is still paused.');
    return { ...ending, post: await findPost(store, draft.post.id) };
  } finally {
    await lock.release();
  }
}

function asOperatorsPost(draft: Draft): Draft {
  return { ...draft, post: { ...draft.post, origin: 'operator', status: 'queued' } };
}

function quotedBy(check: Check, { quote = true }: LinkOptions = {}) {
  return quote && check.kind === 'untold' ? check.follows : null;
}

function accepted(composed: EditedPost): Wording {
  if (composed.kind === 'refused') throw new InputError(composed.reason);
  const { kind: _, ...wording } = composed;
  return wording;
}

function forceable(objection: string): LinkEnding {
  return { ...nothingToPost(`It was not posted: ${sentence(objection)}`), canForce: true };
}

function unreadReason(reason: string): string {
  return `This link cannot be posted: ${sentence(reason)}`;
}

function sentence(reason: string): string {
  return reason.replace(/\.?$/, '.');
}

/** `objection` is why a cycle would not post the page, although followers can read it. */
type FetchedLink = { kind: 'read'; fetched: Fetched; objection?: string } | { kind: 'unread'; reason: string };

async function fetchLink(cycle: Cycle, link: string): Promise<FetchedLink> {
  const { store, cycleLog, filters } = cycle;
  const { username, password } = new URL(link);
  if (username || password)
    throw new InputError('That link holds a user name or password, which a post would publish.');

  const page = await readLink(cycle, link);
  if (page.kind !== 'open') return { kind: 'unread', reason: page.reason };
  const { url, access, signal } = page.article;
  const item = (await findItem(store, linkKey(link))) ?? (await findItem(store, linkKey(url)));
  const match = item && matchPage(item, page.article);
  const article = match?.kind === 'same' ? { ...page.article, title: match.headline } : page.article;
  // A page that is not what its feed announced is judged by its own words.
  const source = asReport(match?.kind === 'same' && item ? item : unlistedItem(link, article, cycle.clock()));
  cycleLog.pages.push({ candidateId: source.key, url, title: article.title, access, signal });
  cycleLog.funnel.fetched = 1;

  const rejection = filters.itemRejection(source);
  const objection = [
    isFrontPage(url) && "the link leads to a site's front page",
    match?.kind === 'other' && `the page is not what its feed announced: ${match.reason}`,
    pageObjection(cycle, article),
    rejection?.kind === 'promotional' && rejection.reason,
  ].find((reason) => typeof reason === 'string');
  const linkKeys = [...new Set([linkKey(link), ...linkKeysOf(source, article)])];
  return { kind: 'read', fetched: { source, article, linkKeys }, objection };
}

/** Whether followers have been told, judged among the news that the feeds last gave. */
async function checkLink(cycle: Cycle, read: ReadReport): Promise<Check> {
  const { store, settings, clock } = cycle;
  // These stages run as a dry run with a throwaway log, so that they set nothing aside for later cycles.
  const aside = { ...cycle, cycleLog: startCycleLog(clock(), true), dryRun: true };
  const listed = await screenItems(aside, await itemsSince(store, clock() - trackingMs(settings)));
  const reports = [read.source, ...listed.reports.filter(({ key }) => key !== read.source.key)];
  const tracking = await trackStories(aside, { ...listed, reports, open: new Set() });
  // The limit on updates is part of the bot's pace, which does not bind the operator.
  const unlimited = { ...settings, maxUpdatesPerStory: undefined };
  return checkReport({ ...cycle, dryRun: true, settings: unlimited }, tracking, read);
}

function topicAndTone({ topics }: Cycle, { source }: Fetched): Pick<Choice, 'topic' | 'tone'> {
  return classify({ title: source.title, summary: source.summary, feedTopic: source.topic }, topics);
}

function unlistedItem(link: string, article: Article, now: number): Item {
  const outlet = outletOf(article.url);
  return {
    key: linkKey(link),
    url: cleanUrl(link),
    title: article.title,
    summary: leadOf(article.text),
    publisher: outlet,
    outlet,
    image: null,
    topic: null,
    feedUrl: '',
    related: [],
    datedAt: now,
    firstSeenAt: now,
  };
}

function asReport(item: Item): ListedReport {
  return { ...item, lead: item.summary };
}
