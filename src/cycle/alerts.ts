import { HOUR_MS } from '../runtime/clock.ts';
import { postingTimesSince } from '../store/history.ts';
import { readNote, writeNote } from '../store/notes.ts';
import { isPaused } from './pace.ts';
import type { CycleReport } from './report.ts';
import { httpClientFor, type Services } from './services.ts';

interface Alert {
  event: 'failing' | 'silent' | 'recovered' | 'notice';
  message: string;
}

/** What the webhook has been told, so that it hears of each thing once. */
interface Watch {
  since: number;
  failures: number;
  toldFailing: boolean;
  toldSilent: boolean;
}

const WATCH_NOTE = 'alerts';
const MAX_REPLY_BYTES = 1_000_000;

/** An alert that cannot be delivered is not marked as told, and so is tried again after the next cycle. */
export async function sendAlerts(
  services: Services,
  report: Pick<CycleReport, 'outcome' | 'reason' | 'notices'>,
): Promise<void> {
  const { store, settings, clock } = services;
  if (!settings.alertWebhookUrl) return;
  const now = clock();
  const watch = (await readNote<Watch>(store, WATCH_NOTE, now)) ?? {
    since: now,
    failures: 0,
    toldFailing: false,
    toldSilent: false,
  };
  watch.failures = report.outcome === 'failed' ? watch.failures + 1 : 0;
  if (await isPaused(store, now)) watch.since = now;
  const silenceStart = now - Math.round(settings.alertAfterSilenceHours * HOUR_MS);
  const hasPosted = (await postingTimesSince(store, silenceStart)).length > 0;

  try {
    if (watch.failures >= settings.alertAfterFailures && !watch.toldFailing) {
      await tell(services, {
        event: 'failing',
        message: `${watch.failures} cycles in a row have failed. ${report.reason}`,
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
    for (const message of report.notices) await tell(services, { event: 'notice', message });
  } finally {
    await writeNote(store, WATCH_NOTE, watch);
  }
}

/** One body that Slack (`text`), Discord (`content`) and a plain receiver all understand. It pings nobody. */
function tell(services: Services, { event, message }: Alert): Promise<void> {
  const { bot, alertWebhookUrl = '' } = services.settings;
  const content = `Skydesk (${bot}): ${message}`;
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
