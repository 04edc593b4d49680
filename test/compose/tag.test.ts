import { RichText } from '@atproto/api';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { normaliseTag } from '../../src/compose/tag.ts';
import { awkwardTag } from '../support/awkward-text.ts';

test.each([
  ['#Climate', 'Climate'],
  [' ＃ＡＩ ', 'AI'],
  ['climate change', 'ClimateChange'],
  ['iPhone sales', 'iPhoneSales'],
  ['#AI,#ML', 'AI'],
  ['#AI #ML', 'AI'],
  ['#U.S.', 'US'],
  ['(#Space)!', 'Space'],
  ['Côte d’Ivoire', 'CôtedIvoire'],
  ['E\u0301conomie', 'Économie'],
  ['$TSLA', 'TSLA'],
  ['@name.com', 'namecom'],
  ['آب\u200cوهوا', 'آب_وهوا'],
])('makes %s into %s', (raw, tag) => {
  expect(normaliseTag(raw)).toBe(tag);
});

test.each(['G7', 'COVID-19', 'AT&T', 'C++', 'Web3.0', '日本', 'भारत', 'x'.repeat(64)])('leaves %s as it is', (tag) => {
  expect(normaliseTag(tag)).toBe(tag);
});

test.each(['', '#', '2026', '1_2', '!!!', '🚀', '#News', 'NEWS.', 'x'.repeat(65)])('makes no tag of "%s"', (raw) => {
  expect(normaliseTag(raw)).toBeUndefined();
});

test('gives only tags that Bluesky detects whole, and that it would leave alone a second time', () => {
  const isDetected = fc.property(awkwardTag, (raw) => {
    const tag = normaliseTag(raw);
    fc.pre(tag !== undefined);
    const detector = new RichText({ text: `Story #${tag}` });
    detector.detectFacetsWithoutResolution();
    expect(detector.facets.flatMap(({ features }) => features)).toMatchObject([{ tag }]);
    expect(normaliseTag(tag)).toBe(tag);
  });
  fc.assert(isDetected, { seed: 3, numRuns: 2000 });
});
