import { AppBskyFeedPost, RichText } from '@atproto/api';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { mentionedHandles, withDids } from '../../src/compose/facets.ts';
import { composeEdited, composeOwn, composeText, editorsShare } from '../../src/compose/post-text.ts';
import { normaliseTag } from '../../src/compose/tag.ts';
import { postFormProblems, postTemplate } from '../../src/config/post-form.ts';
import { awkwardTag, awkwardText, FAMILY, segments } from '../support/awkward-text.ts';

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

/** As it would be sent, once each handle has its DID. */
function isValidPost(post) {
  const { text } = post;
  const facets = withDids(post, new Map(mentionedHandles(post).map((handle) => [handle, `did:web:${handle}`])));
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
  test('keeps line breaks, and tells the summary from the closing tags', () => {
    const post = composeEdited('Café #prices, says @name.com\r\n\r\n#Économie #日本 ');
    expect(post).toMatchObject({
      text: 'Café #prices, says @name.com\n\n#Économie #日本',
      summary: 'Café #prices, says @name.com',
      tag: 'Économie',
    });
    expect(covered(post)).toEqual(['#prices', '@name.com', '#Économie', '#日本']);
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
      expect(post.facets.filter(({ features }) => features[0].tag)).toEqual(detectedHashtags(post.text));
    });
    fc.assert(agrees, { seed: 5, numRuns: 500 });
  });

  test.each([
    ['See https://courier.example/a?b=1&c=2.', 'https://courier.example/a?b=1&c=2', undefined],
    ['É (https://wiki.example/Ferry_(ship)), twice', 'https://wiki.example/Ferry_(ship)', undefined],
    ['“https://courier.example/é”', 'https://courier.example/é', undefined],
    ['詳しくはhttps://courier.example/a。続く', 'https://courier.example/a', undefined],
    ['🚢 At example.org/ferry!', 'example.org/ferry', 'https://example.org/ferry'],
  ])('links just the address in "%s"', (text, shown, uri = shown) => {
    const post = composeEdited(text);
    expect([covered(post), post.facets[0].features]).toEqual([
      [shown],
      [{ $type: 'app.bsky.richtext.facet#link', uri }],
    ]);
  });

  test('names a mention by its handle, in lower case and without the full stop', () => {
    const post = composeEdited('Merci à @Ann.Example.com.');
    expect([covered(post), post.facets[0].features[0].did]).toEqual([['@Ann.Example.com'], 'ann.example.com']);
  });

  test.each([
    'Node.js 3.14 e.g. U.S.',
    'ann.name@example.com',
    '@ann and @ann@example.com',
    'javascript:alert(1) https://',
  ])('finds nothing live in "%s"', (text) => expect(composeEdited(text).facets).toEqual([]));

  describe('of a draft whose summary holds a link, a mention and a tag', () => {
    const summary = 'Visit casino.com, says @spam.com of #Deals at https://spam.example/a';
    const draft = composeText({ summary, tag: 'Ferries' });

    test.each([
      ['adds words', `Update: ${summary}, see example.org #Ferries`, ['example.org', '#Ferries']],
      ['moves them', '#Deals https://spam.example/a @spam.com Casino.com. #Ferries', ['#Ferries']],
      ['types one of them again', `${summary} #Deals`, ['#Deals'], summary.length + 1],
      ['runs words on to one', `${summary.replace('#Deals', "#Deals's")}を見る`, []],
      [
        'puts another link in the place of one',
        summary.replace('spam.example', 'own.example'),
        ['https://own.example/a'],
      ],
    ])('an edit that %s makes live only what the operator typed', (_, text, live, byteStart = undefined) => {
      const post = composeEdited(text, draft);
      expect(covered(post)).toEqual(live);
      if (byteStart) expect(post.facets[0].index.byteStart).toBe(byteStart);
    });

    test('a tag that was live stays so when its plain twin is deleted', () => {
      const twins = composeText({ summary: 'The #Ferries row deepens', tag: 'Ferries' });
      expect(covered(composeEdited('The row deepens #Ferries', twins))).toEqual(['#Ferries']);
      expect(covered(composeEdited('The #Ferries row deepens', twins))).toEqual([]);
    });
  });

  test('a shortened link keeps its whole address', () => {
    const features = [{ $type: 'app.bsky.richtext.facet#link', uri: 'https://example.org/ferry-resumes' }];
    const earlier = { text: 'At example.org/fer...', facets: [{ index: { byteStart: 3, byteEnd: 21 }, features }] };
    expect(composeEdited('Now at example.org/fer...', earlier).facets[0].features).toEqual(features);
  });

  test('no edit at either end brings any text of a feed to life', () => {
    const staysPlain = fc.property(awkwardText, (summary) => {
      const draft = composeText({ summary, tag: null });
      const once = composeEdited(`Now @own.example.org: ${draft.text}`, draft);
      fc.pre(once.kind === 'composed');
      const twice = composeEdited(`${once.text} - example.net`, once);
      fc.pre(twice.kind === 'composed');
      expect(covered(twice)).toEqual(['@own.example.org', 'example.net']);
    });
    fc.assert(staysPlain, { seed: 7, numRuns: 300 });
  });
});

describe('composeOwn', () => {
  test('adds the fixed tags that the words lack, while there is room', () => {
    const tags = ['Ferries', 'AverlyHarbour', 'Sea'];
    expect(composeOwn('Back at last #ferries', { tags }).text).toBe('Back at last #ferries #AverlyHarbour #Sea');
    expect(composeOwn('a'.repeat(286), { tags }).text).toBe(`${'a'.repeat(286)} #Ferries #Sea`);
  });
});

describe("the operator's form", () => {
  const story = {
    summary: 'Fares rise by £2.',
    headline: 'Ferry fares go up',
    outlet: 'Courier.com',
    tag: 'Ferries',
    moreTags: ['Averly', 'Prices'],
  };
  const compose = (form, fields = {}) => composeText({ ...story, ...fields }, { tags: [], ownTags: 1, ...form });

  test.each([
    [{}, 'Fares rise by £2. #Ferries'],
    [{ ownTags: 0 }, 'Fares rise by £2.'],
    [{ ownTags: 2, tags: ['Local', 'ferries'] }, 'Fares rise by £2. #Local #ferries #Averly #Prices'],
    [
      { postTemplate: '{{ Headline }}\\n\\n{{summary}} ({{outlet}})' },
      'Ferry fares go up\n\nFares rise by £2. (Courier.com)',
    ],
    [{ postTemplate: '{{headline}}', tags: ['Local'] }, 'Ferry fares go up #Local'],
    [{ postTemplate: '{{tags}} {{summary}}', ownTags: 0 }, 'Fares rise by £2.'],
    [
      { postTemplate: '{{summary}} {{tags}}\r\n\r\nvia {{outlet}}', ownTags: 0 },
      'Fares rise by £2.\n\nvia Courier.com',
    ],
    [{ postTemplate: '#FERRIES {{summary}} {{tags}}', tags: ['Ferries'] }, '#FERRIES Fares rise by £2. #Averly'],
  ])('%j gives %j', (form, text) => {
    expect(compose(form).text).toBe(text);
  });

  test('what the template holds is live, and nothing that fills it is', () => {
    const hostile = '{{outlet}} {{tags}} $& @spam.com #Deals https://spam.example';
    const postTemplate = '🚢 {{headline}} {{summary}} by @desk.example.org, example.org/{{outlet}} #Daily {{tags}}';
    const post = compose({ postTemplate }, { summary: `${hostile}!`, headline: hostile });
    expect(post.text).toContain(`${hostile} ${hostile}!`);
    expect(covered(post)).toEqual(['@desk.example.org', 'example.org/', '#Daily', '#Ferries']);
  });

  test('a summary that is only the headline is not said twice', () => {
    const form = { postTemplate: '{{headline}}: {{summary}} {{tags}}' };
    expect(compose(form, { summary: 'Ferry fares go up.' }).text).toBe('Ferry fares go up #Ferries');
  });

  test("the summary gives way first, then the headline and the editor's tags, and never the operator's words", () => {
    const long = { summary: 'word '.repeat(60), headline: 'head '.repeat(20).trim() };
    const form = (signature) => ({ postTemplate: `{{headline}} {{summary}} ${signature} {{tags}}`, tags: ['Local'] });
    expect(compose(form('Bye'), long).text).toMatch(/^(head ){20}(word )+word… Bye #Local #Ferries$/);
    expect(compose(form('y'.repeat(230)), long).text).toMatch(/^(head )+head… (word )+word… y{230} #Local$/);
  });

  test.each([
    [{}, 300, 1],
    [{ tags: ['Local'], ownTags: 3 }, 293, 3],
    [{ postTemplate: '{{headline}}\n{{summary}}\n\n{{tags}}' }, 281, 1],
    [{ postTemplate: '{{summary}} ({{outlet}})' }, 286, 0],
  ])(
    'under %j the editor has %i characters, and a summary that uses them all is not cut',
    (settings, room, maxTags) => {
      const form = { tags: [], ownTags: 1, ...settings };
      expect(editorsShare(story, form)).toMatchObject({ room, maxTags });
      const summary = 'a'.repeat(room - (maxTags ? ' #Ferries'.length : 0));
      const { text } = composeText({ ...story, summary, moreTags: [] }, form);
      expect([text.length, text.includes(summary)]).toEqual([300, true]);
    },
  );

  test("any story in any valid form fits, keeps the operator's words, and has just the facets that were meant", () => {
    const LIVE = ['#Daily', '@desk.example.org', 'https://desk.example/é'];
    const OWN_WORDS = ['🚢', 'über', FAMILY.repeat(40), '日本語', 'y'.repeat(90), '\u0301'];
    const forms = fc.record({
      pieces: fc.shuffledSubarray(['{{summary}}', '{{headline}}', '{{outlet}}', '{{tags}}', ...LIVE, ...OWN_WORDS]),
      gap: fc.constantFrom(' ', '\n', ' | '),
      tags: fc.subarray(['Économie', 'daily', '日本', '𠮷'.repeat(32)]),
      ownTags: fc.integer({ min: 0, max: 3 }),
    });
    const stories = fc.record({
      summary: awkwardText,
      headline: awkwardText,
      outlet: awkwardText,
      tag: awkwardTag,
      moreTags: fc.array(awkwardTag, { maxLength: 3 }),
    });
    const isSound = fc.property(forms, stories, ({ pieces, gap, tags, ownTags }, fields) => {
      const form = { postTemplate: pieces.join(gap), tags, ownTags };
      fc.pre(postTemplate.safeParse(form.postTemplate).success && postFormProblems(form).length === 0);
      const post = composeText(fields, form);
      expect(isValidPost(post)).toBe(true);
      expect(segments(post.text).length).toBeLessThanOrEqual(300);
      expect(Buffer.byteLength(post.text)).toBeLessThanOrEqual(3000);
      for (const words of pieces.filter((piece) => !piece.startsWith('{{'))) expect(post.text).toContain(words);

      const shown = covered(post);
      const named = post.facets.map(({ features: [{ tag, did, uri }] }) => uri ?? (tag ? `#${tag}` : `@${did}`));
      expect(shown).toEqual(named);
      const folded = shown.map((text) => text.toLowerCase());
      expect(new Set(folded).size).toBe(folded.length);
      const operators = [...pieces.filter((piece) => LIVE.includes(piece)), ...tags.map((tag) => `#${tag}`)];
      const meant = operators.map((text) => text.toLowerCase());
      expect(folded).toEqual(expect.arrayContaining(meant));
      const editors = shown.filter((text) => !meant.includes(text.toLowerCase()));
      expect(editors.length).toBeLessThanOrEqual(ownTags);
      expect([fields.tag, ...fields.moreTags].map((tag) => `#${normaliseTag(tag)}`)).toEqual(
        expect.arrayContaining(editors),
      );
    });
    fc.assert(isSound, { seed: 8, numRuns: 250 });
  });
});
