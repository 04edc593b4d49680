import { expect, test } from 'vitest';
import { parseEvent } from '../../../src/audience/jetstream/event.ts';
import { createSkimmer } from '../../../src/audience/jetstream/skim.ts';
import { createSorter } from '../../../src/audience/jetstream/sorter.ts';
import { customFeeds } from '../../../src/config/custom-feeds.ts';
import { busyStream } from '../../support/busy-stream.ts';
import { didOf, posted } from '../../support/jetstream.ts';

/** As encoders that write only ASCII do. */
function escaped(json) {
  return json
    .replaceAll('/', '\\/')
    .replace(/[^ -~]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`);
}

const reply = { root: {}, parent: {} };

test.each([
  ['a word in any case', { words: 'ferry' }, { text: 'The FERRY, at last' }, true],
  ['a word inside another', { words: 'art' }, { text: 'A party for artists' }, false],
  ['a word beside an accent', { words: 'caf' }, { text: 'Le café' }, false],
  ['an accent typed apart', { words: 'café' }, { text: 'Le CAFE\u0301' }, true],
  ['a phrase across lines', { words: 'night train' }, { text: 'the night\n train' }, true],
  ['either apostrophe', { words: "o'clock" }, { text: 'six o’clock' }, true],
  ['signs, as they are', { words: ['c++', 'a.b', '$&'] }, { text: 'I write C++!' }, true],
  ['signs, not as a pattern', { words: 'a.b' }, { text: 'axb' }, false],
  ['a word with a slash or quotes', { words: ['a/b "test"'] }, { text: 'An A/B "test"' }, true],
  ['an emoji', { words: '🚢' }, { text: 'Off we go🚢' }, true],
  ['a word in a script without spaces', { words: '地震' }, { text: '今朝の地震です' }, true],
  ['a Latin word in such a script', { words: 'ai' }, { text: '生成AIの話' }, true],
  ['an Arabic word inside another', { words: 'علم' }, { text: 'المعلمون' }, false],
  ["a word in a card's title", { words: 'ferry' }, { link: 'https://a.example/1', title: 'Ferry sinks' }, true],
  ['a hashtag', { hashtags: '#Économie' }, { hashtags: ['économie'] }, true],
  ['a hashtag beside the text', { hashtags: 'boats' }, { tags: ['Boats'] }, true],
  ['a word that is no hashtag', { hashtags: 'boats' }, { text: 'boats' }, false],
  ['a subdomain', { domains: 'https://www.Harbour.example/' }, { links: ['https://live.harbour.example/a'] }, true],
  ['a wrapped link', { domains: 'a.example' }, { link: 'https://www.google.com/url?q=https://a.example/1' }, true],
  ['a look-alike domain', { domains: 'a.example' }, { link: 'https://a.example.b.example/a.example' }, false],
  ['any one kind of subject', { words: 'ferry', hashtags: 'boats' }, { hashtags: ['boats'] }, true],
  ['a regional language', { languages: 'pt' }, { langs: ['en', 'pt-BR'] }, true],
  ['the word in another language', { words: 'look', languages: 'de' }, { langs: ['den'] }, false],
  ['an author', { authors: didOf(1) }, {}, true],
  ['the word from another author', { words: 'look', authors: didOf(2) }, {}, false],
  ['a reply', { words: 'look' }, { reply }, false],
  ['a reply, when wanted', { words: 'look', replies: true }, { reply }, true],
  ['an excluded word', { words: 'look', exclude: { words: 'worth' } }, {}, false],
  ['an excluded hashtag', { words: 'look', exclude: { hashtags: 'ad' } }, { hashtags: ['AD'] }, false],
  ['an excluded domain', { words: 'look', exclude: { domains: 'a.example' } }, { link: 'https://a.example' }, false],
  ['an excluded language', { words: 'look', exclude: { languages: 'en' } }, {}, false],
  ['an excluded author', { words: 'look', exclude: { authors: didOf(1) } }, {}, false],
  ['exclusions that do not apply', { words: 'look', exclude: { words: 'ad', authors: didOf(2) } }, {}, true],
])('judges %s', (_name, rules, fields, isIn) => {
  const feeds = customFeeds.parse([{ name: 'mine', ...rules }]);
  const [sort, needsParsing] = [createSorter({ feeds, sharedLinkDomains: [] }), createSkimmer(feeds)];
  const event = posted(1, fields);
  for (const frame of [JSON.stringify(event), JSON.stringify(event, null, 1), escaped(JSON.stringify(event))]) {
    const { did, post } = parseEvent(frame);
    const found = needsParsing(frame) ? sort(did, post, Date.now())?.feeds : undefined;
    expect(found ?? []).toEqual(isIn ? ['mine'] : []);
  }
});

test('skims past most of a stream, and never past an event that matters', () => {
  const feeds = customFeeds.parse([{ name: 'mine', words: 'heat pump, coração, ねこ', hashtags: 'birds' }]);
  const [sort, needsParsing] = [createSorter({ feeds, sharedLinkDomains: [] }), createSkimmer(feeds)];
  const skimmed = [...busyStream(2000)]
    .map((event) => JSON.stringify(event))
    .filter((frame) => !needsParsing(frame))
    .map(parseEvent);
  expect(skimmed.length).toBeGreaterThan(1000);
  expect(skimmed.filter(({ kind, did, post }) => kind !== 'create' || sort(did, post, 0))).toEqual([]);
});
