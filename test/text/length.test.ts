import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { clip, graphemeCount, graphemes } from '../../src/text/length.ts';
import { awkwardText, FAMILY, segments } from '../support/awkward-text.ts';

describe('graphemes', () => {
  test('splits any text as the platform splits it whole', () => {
    const agrees = fc.property(awkwardText, (text) => {
      const expected = segments(text);
      expect([...graphemes(text)]).toEqual(expected);
      expect(graphemeCount(text)).toBe(expected.length);
    });
    fc.assert(agrees, { seed: 1, numRuns: 200 });
  });

  test('keeps a skin tone with its emoji wherever a window ends', () => {
    for (let lead = 248; lead < 260; lead++) expect(graphemeCount(`${'é'.repeat(lead)}👍🏽👍🏽`)).toBe(lead + 2);
  });

  test('counts a book-length text that opens with a giant character', () => {
    expect(graphemeCount(`e${'\u0301'.repeat(70_000)}${'é'.repeat(200_000)}`)).toBe(200_001);
  });
});

describe('clip', () => {
  test.each([
    ['leaves text that just fits', 'Ferry fares rise', 16, 'Ferry fares rise'],
    ['counts an emoji as one', FAMILY.repeat(3), 3, FAMILY.repeat(3)],
    ['cuts at a word', 'Ferry fares rise again', 15, 'Ferry fares…'],
    ['keeps a word that ends at the cut', 'Ferry fares rise again', 17, 'Ferry fares rise…'],
    ['drops dangling punctuation', 'Fares rise, unions say', 14, 'Fares rise…'],
    ['never shortens a figure', 'Fares reach 1,250,000 crowns', 18, 'Fares reach…'],
    ['cuts at a word in a script without spaces', '政府发表经济计划', 6, '政府发表…'],
    ['cuts inside a word that is all there is', 'Donaudampfschiff', 6, 'Donau…'],
    ['keeps flags whole', '🇳🇴🇸🇪🇫🇮🇩🇰', 3, '🇳🇴🇸🇪…'],
    ['gives nothing when there is no room', 'Ferry', 0, ''],
  ])('%s', (_, text, max, expected) => {
    expect(clip(text, max)).toBe(expected);
  });

  test('gives whole characters from the start of any text, within both limits', () => {
    const fits = fc.property(awkwardText, fc.nat(320), fc.nat(3200), (text, maxGraphemes, maxBytes) => {
      const clipped = clip(text, maxGraphemes, maxBytes);
      const whole = segments(text);
      expect(segments(clipped).length).toBeLessThanOrEqual(maxGraphemes);
      expect(Buffer.byteLength(clipped)).toBeLessThanOrEqual(maxBytes);
      expect(clipped === text).toBe(whole.length <= maxGraphemes && Buffer.byteLength(text) <= maxBytes);
      const kept = segments(clipped === text ? text : clipped.slice(0, -1));
      expect(kept).toEqual(whole.slice(0, kept.length));
    });
    fc.assert(fits, { seed: 2, numRuns: 300 });
  });
});
