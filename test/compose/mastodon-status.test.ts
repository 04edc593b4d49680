import fc from 'fast-check';
import { expect, test } from 'vitest';
import { composeStatus } from '../../src/compose/mastodon-status.ts';
import { composeEdited, composeText } from '../../src/compose/post-text.ts';
import { awkwardTag, awkwardText, segments } from '../support/awkward-text.ts';

const url = 'https://courier.example/2026/03/a-long-address-that-counts-as-twenty-three';
const limits = { maxCharacters: 500, charactersPerUrl: 23 };

function statusOf(story, within, form = undefined) {
  return composeStatus({ ...story, ...composeText(story, form) }, within);
}

/** Whatever any version of Mastodon could take for a mention, a hashtag or a link, and somewhat more. */
function detected(status) {
  return status.match(/(?:[a-z]+:\/\/|xmpp:\w|magnet:\?)\S*|[@＠#＃][\p{L}\p{M}\p{N}_]+/giu);
}

test('gives the summary, the link and the tag a paragraph each', () => {
  expect(statusOf({ summary: 'Fares rise.', tag: 'Ferries', url }, limits)).toBe(`Fares rise.\n\n${url}\n\n#Ferries`);
});

test.each([
  ['COVID-19', '#COVID19'],
  ['AT&T', '#ATT'],
  ['C++', '#CPlusPlus'],
  ['Économie', '#Économie'],
  ['2026', url],
  [null, url],
])('ends a status tagged %s with %s', (tag, last) => {
  expect(statusOf({ summary: 'Fares rise.', tag, url }, limits).split('\n').at(-1)).toBe(last);
});

test('leaves mentions, tags and links in the summary readable but inert', () => {
  const summary = '@ann and @bob@host.example back (#Other) at HTTPS://link.example and magnet:?xt=1';
  const status = statusOf({ summary, tag: 'Ferries', url }, limits);
  expect(detected(status)).toEqual([url, '#Ferries']);
  expect(status.replaceAll('\u2060', '')).toContain(summary);
});

test('escapes the characters at which Mastodon would end the link', () => {
  const status = statusOf({ summary: '', tag: null, url: 'https://courier.example/ferry_(ship)_inc.' }, limits);
  expect(status).toBe('https://courier.example/ferry_%28ship%29_inc%2E');
});

test('gives up the tag before the summary on a very tight server', () => {
  const post = { summary: 'Ferry fares rise by a tenth in the spring', tag: 'Ferries', url };
  expect(statusOf(post, { ...limits, maxCharacters: 50 })).toBe(`Ferry fares rise by a…\n\n${url}`);
});

test('fits any text to any limit, with one link and at most one tag', () => {
  const maxima = fc.integer({ min: 30, max: 600 });
  const isSound = fc.property(awkwardText, awkwardTag, maxima, (summary, tag, maxCharacters) => {
    const status = statusOf({ summary, tag, url }, { ...limits, maxCharacters });
    expect(segments(status.replace(url, 'x'.repeat(23))).length).toBeLessThanOrEqual(maxCharacters);
    expect(detected(status)).toEqual(status.slice(status.indexOf(url)).split('\n\n'));
  });
  fc.assert(isSound, { seed: 6, numRuns: 400 });
});

const STORY = {
  summary: 'Fares rise by a tenth from May, says @port.com.',
  headline: 'Fares up',
  outlet: 'Courier',
  url,
};

test('follows the template, with each tag once and no Bluesky handle live', () => {
  const postTemplate = '#Daily {{headline}}\n{{summary}} ({{outlet}}, by @desk.example.org) {{tags}}';
  const status = statusOf({ ...STORY, tag: 'COVID-19' }, limits, {
    postTemplate,
    tags: ['News', 'COVID19'],
    ownTags: 1,
  });
  expect(status.replaceAll('\u2060', '')).toBe(
    `#Daily Fares up\n${STORY.summary} (Courier, by @desk.example.org)\n\n${url}\n\n#News #COVID19`,
  );
  expect(detected(status)).toEqual(['#Daily', url, '#News', '#COVID19']);
});

test("puts the article's link first, for the card, and keeps a feed's words out of the operator's link", () => {
  const form = { postTemplate: '{{headline}}, see example.org/{{outlet}}', tags: [], ownTags: 0 };
  expect(statusOf({ ...STORY, tag: null }, limits, form)).toBe(`${url}\n\nFares up, see https://example.org/ Courier`);
});

test.each([
  [url, `Read ${url} now`],
  [null, 'It was a fifth, not a tenth.'],
])('adds no link when the post has the link %s and says "%s"', (link, text) => {
  expect(composeStatus({ ...composeEdited(text), url: link }, limits)).toBe(text);
});

test("cuts the summary before the operator's words", () => {
  const form = { postTemplate: '{{summary}} From the Averly desk. {{tags}}', tags: ['Local'], ownTags: 0 };
  const status = statusOf({ summary: 'word '.repeat(40), tag: null, url }, { ...limits, maxCharacters: 110 }, form);
  expect(status).toMatch(/^(word )+word… From the Averly desk\.\n\n\S+\n\n#Local$/);
});

test('fits any text in a template to any limit, with nothing live but what is live on Bluesky', () => {
  const postTemplate = '{{headline}} #Daily{{summary}} https://desk.example/{{outlet}} {{tags}}';
  const maxima = fc.integer({ min: 30, max: 600 });
  const isSound = fc.property(
    awkwardText,
    awkwardText,
    awkwardText,
    maxima,
    (summary, headline, outlet, maxCharacters) => {
      const form = { postTemplate, tags: ['Local'], ownTags: 0 };
      const status = statusOf({ summary, headline, outlet, tag: null, url }, { ...limits, maxCharacters }, form);
      const counted = status.replace(url, 'x'.repeat(23)).replace('https://desk.example/', 'x'.repeat(23));
      expect(segments(counted).length).toBeLessThanOrEqual(maxCharacters);
      const live = detected(status).map((mark) => mark.replace(/[.,;:!?)"”]+$/, ''));
      expect([url, '#Daily', 'https://desk.example/', '#Local']).toEqual(expect.arrayContaining(live));
    },
  );
  fc.assert(isSound, { seed: 9, numRuns: 200 });
});
