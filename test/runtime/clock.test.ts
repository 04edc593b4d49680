import { expect, test } from 'vitest';
import { localTime, startOfDay, startOfNextDay } from '../../src/runtime/clock.ts';

test('local time follows the zone across midnight', () => {
  expect(localTime(Date.parse('2026-06-01T18:45Z'), 'Asia/Kolkata')).toEqual({ day: '2026-06-02', minutes: 15 });
});

test.each([
  ['an ordinary day', 'America/Los_Angeles', '2026-06-01T12:00Z', '2026-06-01T07:00Z', '2026-06-02T07:00Z'],
  ['a day of 23 hours', 'Europe/Paris', '2026-03-29T20:00Z', '2026-03-28T23:00Z', '2026-03-29T22:00Z'],
  ['a day of 25 hours', 'Europe/Paris', '2026-10-25T22:30Z', '2026-10-24T22:00Z', '2026-10-25T23:00Z'],
])('%s begins and ends at local midnight', (_day, zone, at, start, end) => {
  expect([startOfDay(Date.parse(at), zone), startOfNextDay(Date.parse(at), zone)]).toEqual([
    Date.parse(start),
    Date.parse(end),
  ]);
});
