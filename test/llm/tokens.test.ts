import fc from 'fast-check';
import { expect, test } from 'vitest';
import { clipToTokens, estimateTokens } from '../../src/llm/tokens.ts';

test('charges more for digits and for scripts that tokenizers split finely', () => {
  expect(['port', 'порт', '2026', '港湾再開'].map(estimateTokens)).toEqual([1, 2, 4, 4]);
});

test('clips between words', () => {
  expect(clipToTokens('the harbour reopens on time', 5)).toBe('the harbour…');
});

test('clips any text within its allowance, at a whole character, and only when it must', () => {
  const property = fc.property(fc.string({ unit: 'binary', maxLength: 80 }), fc.nat(100), (text, allowance) => {
    const clipped = clipToTokens(text, allowance);
    expect(estimateTokens(clipped)).toBeLessThanOrEqual(allowance);
    expect(clipped.isWellFormed()).toBe(true);
    if (estimateTokens(text) <= allowance) expect(clipped).toBe(text);
    else expect(text.startsWith(clipped.slice(0, -1))).toBe(true);
  });
  fc.assert(property, { seed: 11, numRuns: 500 });
});
