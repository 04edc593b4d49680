import { expect, test } from 'vitest';
import { retryAfterMs } from '../../src/net/retry-after.ts';

test.each([
  [' 120 ', 120_000],
  ['0', 0],
  ['1.5', 1500],
  ['Tue, 03 Mar 2026 12:01:00 GMT', 60_000],
  ['Tuesday, 03-Mar-26 12:01:00 GMT', 60_000],
  ['Tue Mar  3 12:01:00 2026', 60_000],
  ['Tue, 03 Mar 2026 11:00:00 GMT', 0],
  ['-5', undefined],
  ['soon', undefined],
  ['', undefined],
  [null, undefined],
])('Retry-After "%s" asks for %s ms', (header, wait) => {
  expect(retryAfterMs(header, Date.UTC(2026, 2, 3, 12))).toBe(wait);
});
