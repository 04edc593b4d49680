import { afterEach, expect, test, vi } from 'vitest';
import { createTimetable } from '../../src/cli/timetable.ts';
import { HOUR_MS, MINUTE_MS } from '../../src/runtime/clock.ts';
import { silentLog } from '../../src/runtime/log.ts';

afterEach(() => vi.useRealTimers());

const timeOf = (at) => new Date(at).toISOString().slice(11, 16);

function started(schedule, timeZone, now) {
  vi.useFakeTimers({ now: Date.parse(now) });
  const timetable = createTimetable({ schedule, timeZone }, silentLog);
  const runs = [];
  timetable.start(() => runs.push(timeOf(Date.now())) > 0);
  return { timetable, runs };
}

test.each([
  ['*/30 * * * *', 'Europe/Berlin', '2026-10-24T23:50Z', '00:00 00:30 01:00 01:30 02:00 02:30'],
  ['*/30 0-6 * * *', 'America/New_York', '2026-11-01T04:50Z', '05:00 05:30 06:00 06:30 07:00 07:30'],
  ['10 * * * 0', 'Australia/Adelaide', '2026-04-04T15:00Z', '15:40 16:40 17:40'],
  ['*/30 * * * *', 'Europe/Berlin', '2026-03-28T23:50Z', '00:00 00:30 01:00 01:30 02:00 02:30'],
])('"%s" in %s keeps its pace as the clocks change after %s', (schedule, timeZone, now, times) => {
  const { timetable, runs } = started(schedule, timeZone, now);
  const foretold = timetable.upcoming(times.split(' ').length).map(timeOf);
  vi.advanceTimersByTime(3 * HOUR_MS);
  timetable.stop();
  expect([runs.join(' '), foretold.join(' ')]).toEqual([times, times]);
});

test('a set time of day runs once, though the clock shows it twice', () => {
  const { timetable, runs } = started('30 2 * * *', 'Europe/Berlin', '2026-10-24T23:50Z');
  vi.advanceTimersByTime(4 * HOUR_MS);
  timetable.stop();
  expect(runs).toHaveLength(1);
});

test('one cycle makes up for those that a sleeping machine missed, and none follows a stop', () => {
  const { timetable, runs } = started('*/30 * * * *', 'UTC', '2026-06-01T08:05Z');
  vi.setSystemTime(Date.parse('2026-06-01T13:10Z'));
  vi.advanceTimersByTime(25 * MINUTE_MS);
  timetable.stop();
  vi.advanceTimersByTime(HOUR_MS);
  expect(runs).toEqual(['13:11', '13:30']);
});

test('a changed schedule or time zone takes over from the old one', () => {
  const { timetable, runs } = started('*/10 * * * *', 'UTC', '2026-06-01T08:05Z');
  expect(timetable.follow({ schedule: '*/10 * * * *', timeZone: 'UTC' })).toBe(false);
  vi.advanceTimersByTime(10 * MINUTE_MS);
  expect(timetable.follow({ schedule: '45 10 * * *', timeZone: 'Europe/Berlin' })).toBe(true);
  vi.advanceTimersByTime(3 * HOUR_MS);
  timetable.stop();
  timetable.follow({ schedule: '* * * * *', timeZone: 'UTC' });
  vi.advanceTimersByTime(HOUR_MS);
  expect(runs).toEqual(['08:10', '08:45']);
});
