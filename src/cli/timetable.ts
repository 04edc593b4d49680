import { createTask, parse } from 'node-cron';
import type { Settings } from '../config/schema.ts';
import { HOUR_MS, MINUTE_MS, SECOND_MS } from '../runtime/clock.ts';
import type { Log } from '../runtime/log.ts';

/** Far enough to see past the hour that comes twice when clocks go back. */
const LOOK_AHEAD_MS = 3 * HOUR_MS;
/** A timer stands still while the machine sleeps, so the clock is read at least this often. */
const MAX_WAIT_MS = MINUTE_MS;
const HOURS_A_DAY = 24;

type Schedule = Pick<Settings, 'schedule' | 'timeZone'>;

export interface Timetable {
  upcoming(count: number): number[];
  /** `trigger` tells whether it started a cycle. */
  start(trigger: () => boolean): void;
  /** Keeps to this schedule from now on, and tells whether it differs from the last. */
  follow(schedule: Schedule): boolean;
  stop(): void;
}

export function createTimetable(first: Schedule, log: Log): Timetable {
  let current = first;
  let running: { trigger: () => boolean; timer: NodeJS.Timeout } | undefined;

  function runAtNextTime(trigger: () => boolean): void {
    const [dueAt = Number.POSITIVE_INFINITY] = upcomingTimes(current, 1);
    function wait(): void {
      running = { trigger, timer: setTimeout(wake, Math.max(0, Math.min(dueAt - Date.now(), MAX_WAIT_MS))) };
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
    upcoming: (count) => upcomingTimes(current, count),
    start: runAtNextTime,
    follow(next) {
      if (next.schedule === current.schedule && next.timeZone === current.timeZone) return false;
      current = next;
      clearTimeout(running?.timer);
      if (running) runAtNextTime(running.trigger);
      return true;
    },
    stop() {
      clearTimeout(running?.timer);
      running = undefined;
    },
  };
}

/**
 * node-cron reads the schedule, but its own timer passes over the hour that comes twice when clocks go back. That is
 * right for a set time of day. A schedule that runs hourly or more often keeps its pace through that hour, as in cron.
 */
function upcomingTimes({ schedule, timeZone }: Schedule, count: number): number[] {
  const task = createTask(schedule, () => undefined, { timezone: timeZone });
  const fields = parse(schedule);
  const keepsPace = fields.hour.length === HOURS_A_DAY || fields.minute.length > 1;
  const now = Date.now();
  const times = new Set(task.getNextRuns(count).map((date) => date.getTime()));
  const until = keepsPace ? Math.min(Math.max(...times), now + LOOK_AHEAD_MS) : 0;
  for (let minute = now - (now % MINUTE_MS); minute < until; minute += MINUTE_MS) {
    for (const at of fields.second.map((second) => minute + second * SECOND_MS)) {
      if (at > now && at < until && task.match(new Date(at))) times.add(at);
    }
  }
  void task.destroy();
  return [...times].sort((a, b) => a - b).slice(0, count);
}
