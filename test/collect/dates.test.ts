import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parseDate } from '../../src/collect/dates.ts';

test.each([
  'Tue, 03 Mar 2026 14:05:00 GMT',
  'Tue, 3 Mar 26 09:05 EST',
  'Tuesday, 03 March 2026 15:05:00 CET',
  'Wed, 04 Mar 2026 01:05:00 AEDT',
  'Tue, 03 Mar 2026 19:35:00 +05:30',
  'Tue Mar 03 2026 15:05:00 GMT+0100 (Central European Standard Time)',
  'Tue Mar 3 14:05:00 +0000 2026',
  'March 3rd, 2026 2:05 PM',
  'Tue, 03/03/2026 - 14:05',
  'mar., 03 mars 2026 15:05:00 +0100',
  'Di, 03 März 2026 15:05:00 MEZ',
  '3 марта 2026 17:05 MSK',
  '03.03.2026 14:05',
  '2026-03-03 14:05:00',
  '2026-03-03T06:05-08',
  '2026年3月3日 23:05 JST',
  '1772546700',
])('reads %s', (written) => expect(parseDate(written)).toBe(Date.UTC(2026, 2, 3, 14, 5)));

test.each(['', 'yesterday', 'Volume 12', '2026-02-30', '0001-01-01T00:00:00Z', '2026-03-03T25:61', '01/02/2026'])(
  'finds no date in "%s"',
  (written) => expect(parseDate(written)).toBeNull(),
);

test('reads back any instant in any zone, in both standard forms', () => {
  const seconds = fc.integer({ min: 400_000_000, max: 4_000_000_000 });
  const property = fc.property(seconds, fc.integer({ min: -48, max: 56 }), (second, quarters) => {
    const local = new Date(second * 1000 + quarters * 900_000);
    const zone = (quarters < 0 ? '-' : '+') + new Date(Math.abs(quarters) * 900_000).toISOString().slice(11, 16);
    expect(parseDate(local.toISOString().replace('Z', zone))).toBe(second * 1000);
    expect(parseDate(local.toUTCString().replace('GMT', zone.replace(':', '')))).toBe(second * 1000);
  });
  fc.assert(property, { seed: 1, numRuns: 1000 });
});

test('gives a whole number or nothing for any jumble of date parts', () => {
  const parts = fc.array(fc.constantFrom('2026', '03', '31', '99', '-', ':', ' ', 'T', 'Mar', '+', '.', 'pm', '14:05'));
  const isSound = (date) => date === null || Number.isSafeInteger(date);
  fc.assert(
    fc.property(parts, (written) => {
      expect(parseDate(written.join(''))).toSatisfy(isSound);
    }),
    { seed: 1, numRuns: 2000 },
  );
});
