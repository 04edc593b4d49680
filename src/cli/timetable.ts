import { createTask, parse } from 'node-cron';
import type { Settings } from '../config/schema.ts';
import { HOUR_MS, MINUTE_MS, SECOND_MS } from '../runtime/clock.ts';
import type { Log } from '../runtime/log.ts';

/** Far enough to see past the hour that comes twice when clocks go back. */
const LOOK_AHEAD_MS = 3 * HOUR_MS;
/** A timer stands still while the machine sleeps, so the clock is read at least this often. */
const MAX_WAIT_MS = MINUTE_MS;
const HOURS_A_DAY = 24;

interface Timetable {
  upcoming(count: number): number[];
  /** `trigger` tells whether it started a cycle. */
  start(trigger: () => boolean): void;
  stop(): Promise<void>;
}

/**
 * node-cron reads the schedule, but its own timer passes over the hour that comes twice when clocks go back. That is
 * right for a set time of day. A schedule that runs hourly or more often keeps its pace through that hour, as in cron.
 */
export function createTimetable({ schedule, timeZone }: Pick<Settings, 'schedule' | 'timeZone'>, log: Log): Timetable {
  const task = createTask(schedule, () => undefined, { timezone: timeZone });
  const fields = parse(schedule);
  const keepsPace = fields.hour.length === HOURS_A_DAY || fields.minute.length > 1;
  let timer: NodeJS.Timeout | undefined;

  function upcoming(count: number): number[] {
    const now = Date.now();
    const times = new Set(task.getNextRuns(count).map((date) => date.getTime()));
    const until = keepsPace ? Math.min(Math.max(...times), now + LOOK_AHEAD_MS) : 0;
    for (let minute = now - (now % MINUTE_MS); minute < until; minute += MINUTE_MS) {
      for (const at of fields.second.map((second) => minute + second * SECOND_MS)) {
        if (at > now && at < until && task.match(new Date(at))) times.add(at);
      }
    }
    return [...times].sort((a, b) => a - b).slice(0, count);
  }

  function runAtNextTime(trigger: () => boolean): void {
    const [dueAt = Number.POSITIVE_INFINITY] = upcoming(1);
    function wait(): void {
      timer = setTimeout(wake, Math.max(0, Math.min(dueAt - Date.now(), MAX_WAIT_MS)));
    }
    function wake(): void {
      if (Date.now() < dueAt) {
        wait();
        return;
      }
      // However many times went by while the machine slept, one cycle makes up for them.
      if (!trigger()) log.warn({}, 'A scheduled cycle was skipped, because the last one is still running.');
      runAtNextTime(trigger);
    }
    wait();
  }

  return {
    upcoming,
    start: runAtNextTime,
    async stop() {
      clearTimeout(timer);
      await task.destroy();
    },
  };
}
