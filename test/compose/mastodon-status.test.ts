import fc from 'fast-check';
import { expect, test } from 'vitest';
import { composeStatus } from '../../src/compose/mastodon-status.ts';
import { awkwardTag, awkwardText, segments } from '../support/awkward-text.ts';

const url = 'https://courier.example/2026/03/a-long-address-that-counts-as-twenty-three';
const limits = { maxCharacters: 500, charactersPerUrl: 23 };

/** Whatever any version of Mastodon could take for a mention, a hashtag or a link, and somewhat more. */
function detected(status) {
  return status.match(/(?:[a-z]+:\/\/|xmpp:\w|magnet:\?)\S*|[@＠#＃][\p{L}\p{M}\p{N}_]+/giu);
}

test('gives the summary, the link and the tag a paragraph each', () => {
  expect(composeStatus({ summary: 'Fares rise.', tag: 'Ferries', url }, limits)).toBe(
    `Fares rise.\n\n${url}\n\n#Ferries`,
  );
});

test.each([
  ['COVID-19', '#COVID19'],
  ['AT&T', '#ATT'],
  ['C++', '#CPlusPlus'],
  ['Économie', '#Économie'],
  ['2026', url],
  [null, url],
])('ends a status tagged %s with %s', (tag, last) => {
  expect(composeStatus({ summary: 'Fares rise.', tag, url }, limits).split('\n').at(-1)).toBe(last);
});

test('leaves mentions, tags and links in the summary readable but inert', () => {
  const summary = '@ann and @bob@host.example back (#Other) at HTTPS://link.example and magnet:?xt=1';
  const status = composeStatus({ summary, tag: 'Ferries', url }, limits);
  expect(detected(status)).toEqual([url, '#Ferries']);
  expect(status.replaceAll('\u2060', '')).toContain(summary);
});

test('escapes the characters at which Mastodon would end the link', () => {
  const status = composeStatus({ summary: '', tag: null, url: 'https://courier.example/ferry_(ship)_inc.' }, limits);
  expect(status).toBe('https://courier.example/ferry_%28ship%29_inc%2E');
});

test('gives up the tag before the summary on a very tight server', () => {
  const post = { summary: 'Ferry fares rise by a tenth in the spring', tag: 'Ferries', url };
  expect(composeStatus(post, { ...limits, maxCharacters: 50 })).toBe(`Ferry fares rise by a…\n\n${url}`);
});

test('fits any text to any limit, with one link and at most one tag', () => {
  const maxima = fc.integer({ min: 30, max: 600 });
  const isSound = fc.property(awkwardText, awkwardTag, maxima, (summary, tag, maxCharacters) => {
    const status = composeStatus({ summary, tag, url }, { ...limits, maxCharacters });
    expect(segments(status.replace(url, 'x'.repeat(23))).length).toBeLessThanOrEqual(maxCharacters);
    expect(detected(status)).toEqual(status.slice(status.indexOf(url)).split('\n\n'));
  });
  fc.assert(isSound, { seed: 6, numRuns: 400 });
});
