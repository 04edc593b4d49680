import { createTask } from 'node-cron';
import type { Settings } from '../config/schema.ts';
import { messageOf } from '../runtime/errors.ts';
import type { Log } from '../runtime/log.ts';

interface Timetable {
  upcoming(count: number): number[];
  /** `trigger` tells whether it started a cycle. */
  start(trigger: () => boolean): void;
  stop(): Promise<void>;
}

export function createTimetable({ schedule, timeZone }: Pick<Settings, 'schedule' | 'timeZone'>, log: Log): Timetable {
  // Left to itself, node-cron prints to the console, in among the JSON.
  const relay = (message: unknown): void => log.debug({ stage: 'schedule' }, messageOf(message));
  const logger = { debug: relay, info: relay, warn: relay, error: relay };
  const task = createTask(schedule, () => undefined, { timezone: timeZone, logger });
  return {
    upcoming: (count) => task.getNextRuns(count).map((date) => date.getTime()),
    start(trigger) {
      task.on('execution:started', () => {
        if (!trigger()) log.warn({}, 'A scheduled cycle was skipped, because the last one is still running.');
      });
      // However many times went by while the machine slept, one cycle makes up for them.
      task.on('execution:missed', () => void trigger());
      void task.start();
    },
    stop: async () => task.destroy(),
  };
}
