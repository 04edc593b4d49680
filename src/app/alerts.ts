import type { CycleLog } from '../cycle/cycle-log.ts';
import { approvalMs, isPaused } from '../cycle/publish/pace.ts';
import { modelOptionsFor, type Services } from '../cycle/services.ts';
import { settingsHashes } from '../llm/gate.ts';
import { HOUR_MS } from '../runtime/clock.ts';
import { redactDeep } from '../runtime/secrets.ts';
import { postingTimesSince } from '../store/history.ts';
import { type Notes, readNote, writeNote } from '../store/notes.ts';
import { forgetNotice, undeliveredNotices } from '../store/notices.ts';
import type { Post } from '../store/posts.ts';
import { clip } from '../text/length.ts';
import { counted } from '../text/phrasing.ts';
import { waitingDrafts } from './approve.ts';
import { streakAfter } from './failure-streak.ts';
import { httpClientFor } from './services.ts';

interface Alert {
  event: 'failing' | 'silent' | 'recovered' | 'notice' | 'draft';
  message: string;
  draft?: Pick<Post, 'id' | 'text' | 'title' | 'url'> & { expiresAt: number };
}

const MAX_REPLY_BYTES = 1_000_000;
/** Discord refuses more than 2,000 characters, and an alert that is always refused would hold up the rest. */
const MAX_MESSAGE_GRAPHEMES = 1500;

/** An alert that cannot be delivered is not marked as told, and so is tried again after the next cycle. */
export async function sendAlerts(services: Services, cycleLog: CycleLog): Promise<void> {
  const { store, settings, clock } = services;
  if (!settings.alertWebhookUrl) return;
  const now = clock();
  const watch = (await readNote(store, 'alerts', now)) ?? {
    since: now,
    failures: 0,
    toldFailing: false,
    toldSilent: false,
  };
  Object.assign(watch, await streakAfter(services, watch, cycleLog));
  if (await isPaused(store, now)) watch.since = now;
  const silenceStart = now - Math.round(settings.alertAfterSilenceHours * HOUR_MS);
  const hasPosted = (await postingTimesSince(store, silenceStart)).length > 0;

  try {
    if (watch.failures >= settings.alertAfterFailures && !watch.toldFailing) {
      await tell(services, {
        event: 'failing',
        message: `${watch.failures} cycles in a row have failed. ${watch.failed?.reason ?? cycleLog.reason}`,
      });
      watch.toldFailing = true;
    }
    if (!hasPosted && watch.since <= silenceStart && !watch.toldSilent) {
      const message = `Nothing has been posted for ${settings.alertAfterSilenceHours} hours. Last cycle: ${cycleLog.reason}`;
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
    await sendDrafts(services, watch);
  } finally {
    await writeNote(store, 'alerts', watch);
  }
}

/** Tells of each draft once, and only while it can still be approved. */
async function sendDrafts(services: Services, watch: Notes['alerts']): Promise<void> {
  const { settings } = services;
  const drafts = await waitingDrafts(services);
  const told = (watch.toldDrafts ?? []).filter((id) => drafts.some((draft) => draft.id === id));
  watch.toldDrafts = told;
  for (const { id, text, title, url, createdAt } of drafts.filter(({ id }) => !told.includes(id))) {
    const expiresAt = createdAt + approvalMs(settings);
    const left = counted(Math.round((10 * (expiresAt - services.clock())) / HOUR_MS) / 10, 'hour');
    const how = `Approve it on the desk, or with: skydesk drafts approve ${id}`;
    const message = `A draft is waiting, and expires in ${left}. ${how}\n\n${text}\n${url}`;
    await tell(services, { event: 'draft', message, draft: { id, text, title, url, expiresAt } });
    told.push(id);
  }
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
function tell(services: Services, { event, draft, ...alert }: Alert): Promise<void> {
  const { bot, blueskyHandle, alertWebhookUrl = '' } = services.settings;
  // Bots in separate folders all have the default name, so their handles tell them apart.
  const sender = (bot === 'default' && blueskyHandle) || bot;
  const message = services.redact(alert.message);
  const line = `Skydesk (${sender}): ${clip(message, MAX_MESSAGE_GRAPHEMES)}`;
  const text = line.replaceAll('&', '&amp;').replaceAll('<', '&lt;').replaceAll('>', '&gt;');
  // Discord would show a headline's [words](address) as a link with its address hidden.
  const content = line.replaceAll('](', ']\\(');
  const body = JSON.stringify({
    event,
    bot,
    message,
    draft: draft && redactDeep(draft, services.redact),
    text,
    content,
    allowed_mentions: { parse: [] },
  });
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
