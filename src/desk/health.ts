import { isPaused } from '../cycle/publish/pace.ts';
import { SECOND_MS } from '../runtime/clock.ts';
import type { Desk } from './context.ts';

/** Under the five seconds that health checks usually wait. */
const STORE_PATIENCE_MS = 3 * SECOND_MS;

export type Health = 'ok' | 'paused' | 'failing' | 'overdue' | 'store-unreachable';

export function isHealthy(health: Health): boolean {
  return health === 'ok' || health === 'paused';
}

export async function checkHealth({ store, settings, supervisor, clock }: Desk): Promise<Health> {
  const paused = await answerInTime(isPaused(store, clock()));
  if (paused === undefined) return 'store-unreachable';
  if (paused) return 'paused';
  const { failuresInARow, overdueAt } = supervisor.pulse();
  if (failuresInARow >= settings.alertAfterFailures) return 'failing';
  return overdueAt !== undefined && clock() > overdueAt ? 'overdue' : 'ok';
}

function answerInTime<T>(question: Promise<T>): Promise<T | undefined> {
  return new Promise((resolve) => {
    const timer = setTimeout(resolve, STORE_PATIENCE_MS, undefined);
    question.then(resolve, () => resolve(undefined)).finally(() => clearTimeout(timer));
  });
}
