import { isPaused } from '../cycle/pace.ts';
import type { CycleReport } from '../cycle/report.ts';
import { modelOptionsFor, type Services } from '../cycle/services.ts';
import { settingsHashes } from '../llm/gate.ts';
import { HOUR_MS } from '../runtime/clock.ts';
import { postingTimesSince } from '../store/history.ts';
import { readNote, writeNote } from '../store/notes.ts';
import { forgetNotice, undeliveredNotices } from '../store/notices.ts';
import { clip } from '../text/length.ts';
import { httpClientFor } from './services.ts';

interface Alert {
  event: 'failing' | 'silent' | 'recovered' | 'notice';
  message: string;
}

/** What the webhook has been told, so that it hears of each thing once. */
interface Watch {
  since: number;
  failures: number;
  /** The time and reason of the last of these failures, and the most steps that any of them had passed. */
  failed?: { at: number; reason: string; steps: number };
  toldFailing: boolean;
  toldSilent: boolean;
}

const WATCH_NOTE = 'alerts';
/** Reading the feeds, reading the account, selecting and writing. */
const ALL_STEPS = 4;
const MAX_REPLY_BYTES = 1_000_000;
/** Discord refuses more than 2,000 characters, and an alert that is always refused would hold up the rest. */
const MAX_MESSAGE_GRAPHEMES = 1500;

/** An alert that cannot be delivered is not marked as told, and so is tried again after the next cycle. */
export async function sendAlerts(services: Services, report: CycleReport): Promise<void> {
  const { store, settings, clock } = services;
  if (!settings.alertWebhookUrl) return;
  const now = clock();
  const watch = (await readNote<Watch>(store, WATCH_NOTE, now)) ?? {
    since: now,
    failures: 0,
    toldFailing: false,
    toldSilent: false,
  };
  if (report.outcome === 'failed') {
    watch.failures += 1;
    // A post from the outbox passed every step in an earlier cycle.
    const steps = report.skipped.some(({ stage }) => stage === 'publish') ? ALL_STEPS : stepsPassed(report);
    watch.failed = { at: now, reason: report.reason, steps: Math.max(steps, watch.failed?.steps ?? 0) };
  } else if (watch.failures > 0 && (await isPastFailure(services, report, watch))) {
    watch.failures = 0;
    watch.failed = undefined;
  }
  if (await isPaused(store, now)) watch.since = now;
  const silenceStart = now - Math.round(settings.alertAfterSilenceHours * HOUR_MS);
  const hasPosted = (await postingTimesSince(store, silenceStart)).length > 0;

  try {
    if (watch.failures >= settings.alertAfterFailures && !watch.toldFailing) {
      await tell(services, {
        event: 'failing',
        message: `${watch.failures} cycles in a row have failed. ${watch.failed?.reason ?? report.reason}`,
      });
      watch.toldFailing = true;
    }
    if (!hasPosted && watch.since <= silenceStart && !watch.toldSilent) {
      const message = `Nothing has been posted for ${settings.alertAfterSilenceHours} hours. Last cycle: ${report.reason}`;
      await tell(services, { event: 'silent', message });
      watch.toldSilent = true;
    }
    const worksAgain = watch.toldFailing && watch.failures === 0;
    const postsAgain = watch.toldSilent && hasPosted;
    if (worksAgain || postsAgain) {
      await tell(services, {
        event: 'recovered',
        message: postsAgain ? 'Posting again.' : 'Cycles are succeeding again.',
      });
      watch.toldFailing &&= !worksAgain;
      watch.toldSilent &&= !postsAgain;
    }
    await sendNotices(services);
  } finally {
    await writeNote(store, WATCH_NOTE, watch);
  }
}

/** How far a cycle came: 0 when it tried nothing, as in quiet hours, and ALL_STEPS when it had a post to send. */
function stepsPassed({ feeds, funnel, selection }: CycleReport): number {
  const hasReadFeeds = feeds.read + feeds.unchanged > 0;
  // Stories are grouped only once the account's posts have been read.
  const hasReadAccount = funnel.stories > 0;
  return [hasReadFeeds, hasReadAccount, selection !== undefined, funnel.written > 0].lastIndexOf(true) + 1;
}

/** A cycle that ended before the step that has been failing shows nothing about it, either way. */
async function isPastFailure({ store }: Services, report: CycleReport, { failed }: Watch): Promise<boolean> {
  if (report.outcome === 'posted' || stepsPassed(report) > (failed?.steps ?? 0)) return true;
  // An approved draft goes out between cycles.
  return failed !== undefined && (await postingTimesSince(store, failed.at)).length > 0;
}

/** Sends the notices that any run has left, unless the trouble has since been mended. */
async function sendNotices(services: Services): Promise<void> {
  const { store, clock } = services;
  const notices = await undeliveredNotices(store, clock());
  if (notices.length === 0) return;
  const inUse = settingsHashes(await modelOptionsFor(services));
  for (const notice of notices) {
    const { message, troubleNote, settingsHash } = notice;
    if (settingsHash && !inUse.has(settingsHash)) continue;
    const isOver = troubleNote && (await readNote(store, troubleNote, clock())) === undefined;
    if (!isOver) await tell(services, { event: 'notice', message });
    await forgetNotice(store, notice);
  }
}

/** One body that Slack (`text`), Discord (`content`) and a plain receiver all understand. It pings nobody. */
function tell(services: Services, { event, ...alert }: Alert): Promise<void> {
  const { bot, alertWebhookUrl = '' } = services.settings;
  const message = services.redact(alert.message);
  const content = `Skydesk (${bot}): ${clip(message, MAX_MESSAGE_GRAPHEMES)}`;
  const text = content.replaceAll('&', '&amp;').replaceAll('<', '&lt;').replaceAll('>', '&gt;');
  const body = JSON.stringify({ event, bot, message, text, content, allowed_mentions: { parse: [] } });
  return call(services, alertWebhookUrl, { method: 'POST', headers: { 'content-type': 'application/json' }, body });
}

export async function sendHeartbeat(services: Services): Promise<void> {
  const url = services.settings.heartbeatUrl;
  if (url) await call(services, url, {});
}

/** Uses a client of its own, since the cycle's has been aborted when the cycle failed by running out of time. */
async function call(
  services: Services,
  url: string,
  request: { method?: 'POST'; headers?: Record<string, string>; body?: string },
): Promise<void> {
  const http = httpClientFor(services);
  try {
    const { status } = await http.request(url, { ...request, trusted: true, maxBytes: MAX_REPLY_BYTES });
    if (status >= 300) throw new Error(`${new URL(url).host} answered ${status}.`);
  } finally {
    await http.close();
  }
}
