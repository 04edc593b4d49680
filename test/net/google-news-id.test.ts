import fc from 'fast-check';
import { expect, test } from 'vitest';
import { decodeGoogleNewsId } from '../../src/net/google-news-id.ts';
import { encodeLinkId } from '../support/google-news.ts';

const seeded = { seed: 2026, numRuns: 500 };
const addresses = fc
  .string({ unit: 'grapheme', maxLength: 200, size: 'max' })
  .map((path) => `https://herald.example/${path}`);

test.each([127, 128, 16_383, 16_384])('reads an address of %i bytes, where the length changes width', (length) => {
  const address = 'https://herald.example/'.padEnd(length, 'a');
  expect(decodeGoogleNewsId(encodeLinkId(address))).toBe(address);
});

test('reads any address, with or without an AMP twin after it', () => {
  fc.assert(
    fc.property(addresses, fc.option(addresses, { nil: undefined }), (address, amp) => {
      expect(decodeGoogleNewsId(encodeLinkId(address, amp))).toBe(address);
    }),
    seeded,
  );
});

test('an id that was cut short gives nothing, never part of an address', () => {
  fc.assert(
    fc.property(addresses, fc.nat(), (address, cut) => {
      const id = encodeLinkId(address);
      expect(decodeGoogleNewsId(id.slice(0, cut % id.length))).toBeUndefined();
    }),
    seeded,
  );
});

test('tokens, other schemes and noise give nothing', () => {
  expect(decodeGoogleNewsId(encodeLinkId('AU_yqLtoken'))).toBeUndefined();
  expect(decodeGoogleNewsId(encodeLinkId('javascript:alert(1)'))).toBeUndefined();
  fc.assert(
    fc.property(fc.uint8Array({ maxLength: 300 }), (bytes) => {
      expect(decodeGoogleNewsId(`CBMi${Buffer.from(bytes).toString('base64url')}`)).toBeUndefined();
    }),
    seeded,
  );
});
