import { expect, test } from 'vitest';
import { paceObjection } from '../../src/cycle/publish/pace.ts';

const at = (time) => Date.parse(`2026-06-02T${time}+09:00`);
const OPEN = { minGapMinutes: 0, dailyCap: 0, timeZone: 'Asia/Tokyo' };
const NIGHT = { quietHours: { from: 23 * 60, until: 7 * 60 } };
const LUNCH = { quietHours: { from: 12 * 60, until: 13 * 60 } };

test.each([
  ['no rules', {}, [at('09:00')], '09:00', undefined],
  ['inside the gap', { minGapMinutes: 20 }, [at('09:00')], '09:15', '5 to go'],
  ['at the end of the gap', { minGapMinutes: 20 }, [at('09:00')], '09:20', undefined],
  ['a gap with no earlier post', { minGapMinutes: 20 }, [], '09:00', undefined],
  ['at the cap', { dailyCap: 2 }, [at('08:00'), at('00:00')], '09:00', 'daily cap of 2'],
  ["yesterday's posts, by the local clock", { dailyCap: 2 }, [at('08:00'), at('00:00') - 1], '09:00', undefined],
  ['quiet hours before midnight', NIGHT, [], '23:00', 'quiet hours'],
  ['quiet hours after midnight', NIGHT, [], '06:59', 'quiet hours'],
  ['the end of quiet hours', NIGHT, [], '07:00', undefined],
  ['quiet hours by day', LUNCH, [], '12:30', 'quiet hours'],
  ['outside quiet hours by day', LUNCH, [], '23:30', undefined],
])('%s', (_case, rules, postedAt, now, objection) => {
  expect(paceObjection({ ...OPEN, ...rules }, postedAt, at(now))).toEqual(
    objection && expect.stringContaining(objection),
  );
});
