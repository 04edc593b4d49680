import { AppBskyFeedPost, RichText } from '@atproto/api';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { composeEdited, composeText } from '../../src/compose/post-text.ts';
import { normaliseTag } from '../../src/compose/tag.ts';
import { awkwardTag, awkwardText, FAMILY } from '../support/awkward-text.ts';

function covered({ text, facets }) {
  return facets.map(({ index }) => Buffer.from(text).toString('utf8', index.byteStart, index.byteEnd));
}

function detectedHashtags(text) {
  const detector = new RichText({ text });
  detector.detectFacetsWithoutResolution();
  return (detector.facets ?? [])
    .filter((facet) => /^[#＃]/.test(covered({ text, facets: [facet] })[0]))
    .map(({ index, features }) => ({ index, features }));
}

function isValidPost({ text, facets }) {
  const record = { $type: 'app.bsky.feed.post', text, facets, createdAt: '2026-03-01T00:00:00Z' };
  return AppBskyFeedPost.validateRecord(record).success;
}

describe('composeText', () => {
  test.each([
    ['Fares rise by £2', 'Transport', 18],
    ['Le café ferme', 'Économie', 15],
    ['Lift-off 🚀', '日本', 14],
  ])('covers exactly the tag after "%s"', (summary, tag, byteStart) => {
    const post = composeText({ summary, tag });
    expect(post.text).toBe(`${summary} #${tag}`);
    expect(post.facets[0].index.byteStart).toBe(byteStart);
    expect(covered(post)).toEqual([`#${tag}`]);
  });

  test.each([
    ['line breaks', ' Fares\r\n\trise\u0085again ', 'Fares rise again'],
    ['control characters', 'Fa\0res\u001b rise', 'Fares rise'],
    ['a direction override', 'Fares \u202erise\u202c', 'Fares rise'],
    ['a lone surrogate', 'Fares\ud83d rise', 'Fares rise'],
    ['a pile of marks', `Fare${'\u0301'.repeat(4000)}s rise`, 'Fares rise'],
    ['joined emoji and Persian', `${FAMILY} می\u200cرود`, `${FAMILY} می\u200cرود`],
    ['the tag already at the end', 'Fares rise #ferries', 'Fares rise'],
  ])('tidies a summary with %s', (_, summary, expected) => {
    expect(composeText({ summary, tag: 'Ferries' }).text).toBe(`${expected} #Ferries`);
  });

  test('makes no mention, link or second tag from the summary', () => {
    const summary = '@name.com says $TSLA and #Other are on bare.com and https://link.example/a';
    const post = composeText({ summary, tag: 'Markets' });
    expect(post.text).toBe(`${summary} #Markets`);
    expect(covered(post)).toEqual(['#Markets']);
  });

  test('fits 290 graphemes of over 3,000 bytes at a word', () => {
    const word = FAMILY.repeat(9);
    const post = composeText({ summary: `${word} `.repeat(29), tag: 'Family' });
    expect(post.text).toBe(`${Array(13).fill(word).join(' ')}… #Family`);
  });

  test('uses all 300 graphemes before it cuts', () => {
    const summary = `${'word '.repeat(58)}ending`;
    expect(composeText({ summary, tag: 'AI' }).text).toBe(`${summary} #AI`);
    expect(composeText({ summary: `${summary}s`, tag: 'AI' }).text).toMatch(/word… #AI$/);
  });

  test.each([null, 'News', '2026'])('posts the summary alone when the tag is %s', (tag) => {
    expect(composeText({ summary: 'Fares rise', tag })).toEqual({ text: 'Fares rise', facets: [] });
  });

  test('gives a valid record whose one facet Bluesky would detect too, for any text', () => {
    const isSound = fc.property(awkwardText, awkwardTag, (summary, raw) => {
      const post = composeText({ summary, tag: raw });
      const tag = normaliseTag(raw);
      expect(isValidPost(post)).toBe(true);
      expect(post.text).not.toMatch(/[\p{Cs}\p{Cc}\u202a-\u202e\u2066-\u2069]/u);
      expect(covered(post)).toEqual(tag ? [`#${tag}`] : []);
      if (tag) expect(detectedHashtags(post.text).at(-1)).toEqual(post.facets[0]);
    });
    fc.assert(isSound, { seed: 4, numRuns: 500 });
  });
});

describe('composeEdited', () => {
  test('keeps line breaks, and gives facets to hashtags only', () => {
    const post = composeEdited('Café #prices, says @name.com\r\n\r\n#Économie #日本 ');
    expect(post).toMatchObject({
      text: 'Café #prices, says @name.com\n\n#Économie #日本',
      summary: 'Café #prices, says @name.com',
      tag: 'Économie',
    });
    expect(covered(post)).toEqual(['#prices', '#Économie', '#日本']);
  });

  test.each([
    ['No tag in #2026', null],
    ['A #Ferry sails', 'Ferry'],
  ])('keeps all of "%s" as the summary', (text, tag) => {
    expect(composeEdited(text)).toMatchObject({ summary: text, tag });
  });

  test.each([
    ['nothing', ' \n\u202e', /empty/],
    ['only hashtags', '#One #Two', /only hashtags/],
    ['301 graphemes', 'é'.repeat(301), /301 characters.*Remove 1\./],
    ['3,025 bytes', FAMILY.repeat(121), /3025 bytes/],
  ])('refuses %s', (_, text, reason) => {
    expect(composeEdited(text)).toEqual({ kind: 'refused', reason: expect.stringMatching(reason) });
  });

  test('finds the hashtags that Bluesky finds, in any text that it accepts', () => {
    const agrees = fc.property(fc.array(awkwardTag, { maxLength: 4 }), (parts) => {
      const post = composeEdited(`Story #${parts.join(' #')}`);
      fc.pre(post.kind === 'composed');
      expect(isValidPost(post)).toBe(true);
      expect(post.facets).toEqual(detectedHashtags(post.text));
    });
    fc.assert(agrees, { seed: 5, numRuns: 500 });
  });
});
