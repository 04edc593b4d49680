import { DAY_MS, localTime, startOfNextDay } from '../runtime/clock.ts';
import { type NoteKey, readNote, writeNote } from '../store/notes.ts';
import { keepNotice } from '../store/notices.ts';
import { spendSince } from '../store/spend.ts';
import { coversService, type Fault } from './fault.ts';
import { digest, type Generation, type Model } from './model.ts';
import { activeCooldown, clearCooldowns, cooldownKey, startCooldown } from './model-cooldowns.ts';
import { type ChainOptions, modelNamed } from './options.ts';
import { priceCaveat, priceOf } from './prices.ts';

const PRICE_REMINDER_MS = 30 * DAY_MS;

/** Decides whether a model may be called now, from the budget and from how earlier calls went. */
export interface Gate {
  refusal(model: Model): Promise<Fault | undefined>;
  learn(model: Model, generation: Generation): Promise<void>;
  /** The wait that a busy model asked for has been sat out. */
  reopen(model: Model): void;
  /** No more calls to this model in this run. */
  close(model: Model, reason: string): void;
  notices: string[];
}

function modelHash({ service, name }: Model): string {
  return digest(service, name);
}

/** A hash of each key, model and budget in use. A notice with any other hash is about settings that have changed. */
export function settingsHashes(options: ChainOptions): Set<string> {
  const models = options.models.flatMap((name) => modelNamed(name, options) ?? []);
  return new Set([digest(options.budget), ...models.flatMap((model) => [model.service, modelHash(model)])]);
}

export function createGate(options: ChainOptions): Gate {
  const { store, clock, log, budget } = options;
  const closed = new Map<Model, string>();
  const busy = new Map<Model, { reason: string; until: number }>();
  const notices: string[] = [];

  /** The notice is stored as well, because this run may be a dry one, or die, before the webhook has heard of it. */
  async function announce(message: string, troubleNote: NoteKey, settingsHash: string) {
    notices.push(message);
    log.error({}, message);
    await keepNotice(store, { message, raisedAt: clock(), troubleNote, settingsHash });
  }

  async function announceOnce(message: string, until: number, settingsHash: string) {
    const key = `model-notice:${digest(message)}` as const;
    if (await readNote(store, key, clock())) return;
    await writeNote(store, key, true, until);
    await announce(message, key, settingsHash);
  }

  async function standingRefusal(model: Model) {
    const cooldown = await activeCooldown(store, model, clock());
    if (cooldown) return `not tried until ${new Date(cooldown.until).toISOString()}: ${cooldown.reason}`;
    const spent = await budgetRefusal(model.name, options);
    if (spent) {
      const notice = `Spending has stopped: ${spent}. It starts again at midnight (${budget.timeZone}), or when SKYDESK_DAILY_CALLS or SKYDESK_DAILY_USD is raised.`;
      await announceOnce(notice, startOfNextDay(clock(), budget.timeZone), digest(budget));
    }
    return spent;
  }

  return {
    notices,
    reopen: (model) => void busy.delete(model),
    close: (model, reason) => void closed.set(model, `not tried again in this run: ${reason}`),

    async refusal(model) {
      const reason = closed.get(model) ?? (await standingRefusal(model));
      if (reason) return { kind: 'not-asked', reason };
      const wait = busy.get(model);
      return wait && wait.until > clock()
        ? { kind: 'busy', reason: wait.reason, waitMs: wait.until - clock() }
        : undefined;
    },

    async learn(model, { fault, servedBy, inputTokens }) {
      if (!fault) await clearCooldowns(store, model);
      if (fault?.kind === 'busy') busy.set(model, { reason: fault.reason, until: clock() + fault.waitMs });
      if (fault?.kind === 'failed') this.close(model, fault.reason);
      if (fault?.kind === 'cooldown' && (await startCooldown(store, model, fault, clock())).isNews) {
        const scope = coversService(fault) ? `${model.name} and any other model on its key` : model.name;
        const notice = `Cannot use ${scope}: ${fault.reason}. ${fault.fix} \`skydesk doctor\` tries again at once.`;
        await announce(notice, cooldownKey(model, fault), coversService(fault) ? model.service : modelHash(model));
      }

      // A keyless endpoint is taken to be the operator's own, and really free.
      const price = priceOf(options.prices, servedBy, clock());
      const caveat = price.basis === 'free' && !options.openai.apiKey ? undefined : priceCaveat(servedBy, price);
      if (caveat && inputTokens > 0) await announceOnce(caveat, clock() + PRICE_REMINDER_MS, modelHash(model));
    },
  };
}

/** Why today's budget allows no call to this model, if so. The call that crosses the dollar limit is the last. */
export async function budgetRefusal(model: string, options: ChainOptions): Promise<string | undefined> {
  const { budget, store, prices, clock } = options;
  const { day } = localTime(clock(), budget.timeZone);
  const today = (await spendSince(store, day)).find((spend) => spend.day === day) ?? { calls: 0, costUsd: 0 };
  const { usableShare = 1 } = budget;
  const spent = usableShare < 1 ? `${Math.round(100 * usableShare)}% spent, and the rest is kept for posting` : 'spent';
  if (today.calls >= budget.dailyCalls * usableShare)
    return `the daily budget of ${budget.dailyCalls} model calls is ${spent}`;

  const { input, output } = priceOf(prices, model, clock());
  const isFree = input === 0 && output === 0;
  return !isFree && today.costUsd >= budget.dailyUsd * usableShare
    ? `the daily budget of $${budget.dailyUsd} is ${spent}`
    : undefined;
}
