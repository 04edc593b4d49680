import type { Guard } from '../../net/guard.ts';
import { SECOND_MS } from '../../runtime/clock.ts';
import { messageOf } from '../../runtime/errors.ts';
import type { Log } from '../../runtime/log.ts';
import type { Lock } from '../../store/store.ts';
import type { Indexer } from './indexer.ts';
import { subscribe } from './socket.ts';

/** A replay is saved in batches of this size, without waiting for the clock. */
export const SAVE_AT_BACKLOG = 5000;

export interface SessionOptions {
  jetstreamUrl: string;
  guard: Guard;
  log: Log;
  saveEveryMs: number;
  silenceMs: number;
  /** A WebSocket cannot be paused. With this many changes unsaved, it is dropped until the store has caught up. */
  maxBacklog: number;
}

export type SessionEnd = { kind: 'stopped' | 'outran-store' } | { kind: 'lost'; reason: string };

interface Session extends SessionOptions {
  indexer: Indexer;
  lock: Lock;
  cursor: number | undefined;
  signal: AbortSignal;
}

/** Reads one connection to its end, and saves all that it brought. A fault of the store or the lock is thrown. */
export async function runSession(session: Session): Promise<SessionEnd> {
  const { indexer, lock, log, signal, silenceMs } = session;
  const connection = new AbortController();
  let end: SessionEnd | undefined;
  let wake = (): void => {};
  let frames = 0;
  let malformed = 0;

  function finish(how: SessionEnd): void {
    end ??= how;
    connection.abort();
    wake();
  }

  function onFrame(frame: string): void {
    if (!indexer.take(frame)) malformed += 1;
    frames += 1;
    if (frames === 1) log.info({ stage: 'jetstream' }, 'Reading posts from Jetstream');
    if (indexer.backlog() >= session.maxBacklog) finish({ kind: 'outran-store' });
    // Until the first save, a new listener has no cursor to come back to.
    else if (frames === 1 || indexer.backlog() >= SAVE_AT_BACKLOG) wake();
  }

  let framesAtLastLook = 0;
  const watchdog = setInterval(() => {
    if (frames === framesAtLastLook) finish({ kind: 'lost', reason: `nothing came for ${silenceMs / SECOND_MS} s` });
    framesAtLastLook = frames;
  }, silenceMs);
  const ticker = setInterval(() => wake(), session.saveEveryMs);
  const onEnd = (reason: string) => finish({ kind: 'lost', reason });
  signal.addEventListener('abort', () => finish({ kind: 'stopped' }), { signal: connection.signal });
  if (signal.aborted) finish({ kind: 'stopped' });
  subscribe({ ...session, signal: connection.signal, onFrame, onEnd }).catch((error) => onEnd(messageOf(error)));

  try {
    for (;;) {
      if (!end) {
        await new Promise<void>((resolve) => {
          wake = resolve;
        });
      }
      const ended = end;
      await lock.assertHeld();
      await indexer.save();
      if (ended) return ended;
    }
  } finally {
    clearInterval(watchdog);
    clearInterval(ticker);
    connection.abort();
    if (malformed > 0) log.warn({ stage: 'jetstream', malformed }, `Skipped ${malformed} malformed Jetstream events`);
  }
}
