import { setTimeout as sleep } from 'node:timers/promises';
import { MINUTE_MS, SECOND_MS } from '../../runtime/clock.ts';
import { messageOf } from '../../runtime/errors.ts';
import type { Lock } from '../../store/store.ts';
import { MICROSECONDS_PER_MS } from './event.ts';
import { createIndexer, type Indexer, type IndexerOptions } from './indexer.ts';
import { runSession, type SessionEnd, type SessionOptions } from './session.ts';

const USUAL_PACE = {
  saveEveryMs: SECOND_MS / 2,
  silenceMs: 30 * SECOND_MS,
  maxBacklog: 50_000,
  firstRetryMs: SECOND_MS,
  longestRetryMs: MINUTE_MS,
  /** How often a replica that is not listening looks whether the one that is has gone. */
  standByMs: 10 * SECOND_MS,
};

/** The servers behind one address stamp an event at slightly different times, and a repeat does no harm. */
const REWIND_US = 5 * SECOND_MS * MICROSECONDS_PER_MS;

interface ListenerOptions extends IndexerOptions, Pick<SessionOptions, 'jetstreamUrl' | 'guard' | 'log'> {
  pace?: Partial<typeof USUAL_PACE>;
}

type Listening = ListenerOptions & typeof USUAL_PACE & { indexer: Indexer; signal: AbortSignal };

/** Reads Jetstream until stopped, whatever fails meanwhile. Of a bot's replicas, one reads and the others stand by. */
export function startListener(options: ListenerOptions): { stop(): Promise<void> } {
  const stopping = new AbortController();
  const indexer = createIndexer(options);
  const running = keepListening({ ...options, ...USUAL_PACE, ...options.pace, indexer, signal: stopping.signal });
  return {
    stop() {
      stopping.abort();
      return running;
    },
  };
}

async function keepListening(listening: Listening): Promise<void> {
  const { store, log, signal } = listening;
  while (!signal.aborted) {
    try {
      const lock = await store.engine.tryLock(`${store.bot}.jetstream`);
      if (lock) await keepConnected(listening, lock).finally(() => lock.release());
      else log.debug({ stage: 'jetstream' }, 'Another replica is reading Jetstream');
    } catch (error) {
      log.error({ stage: 'jetstream' }, `Jetstream will be read again from the last save. ${messageOf(error)}`);
    }
    await pause(listening.standByMs, signal);
  }
}

async function keepConnected(listening: Listening, lock: Lock): Promise<void> {
  const { indexer, log, signal, firstRetryMs, longestRetryMs } = listening;
  let retryMs = firstRetryMs;
  let end: SessionEnd | undefined;
  let reached = await indexer.resume();
  while (!signal.aborted) {
    // If the store cannot keep up, rewinding at each reconnection could replay the same few seconds for ever.
    const cursor = reached && reached - (end?.kind === 'outran-store' ? 1 : REWIND_US);
    end = await runSession({ ...listening, lock, cursor });
    const before = reached ?? 0;
    reached = await indexer.resume();
    const hasAdvanced = (reached ?? 0) > before;
    if (hasAdvanced) retryMs = firstRetryMs;
    if (end.kind === 'lost') log.warn({ stage: 'jetstream', retryMs }, `Jetstream was lost: ${end.reason}`);
    else if (hasAdvanced) continue;
    await pause(retryMs * (1 - Math.random() / 2), signal);
    retryMs = Math.min(2 * retryMs, longestRetryMs);
  }
}

function pause(ms: number, signal: AbortSignal): Promise<void> {
  return sleep(ms, undefined, { signal }).catch(() => undefined);
}
