import { describe, expect, test } from 'vitest';
import { createCorpus } from '../../src/stories/corpus.ts';
import { createRepeatCheck } from '../../src/stories/repeats.ts';
import { OTTERS, QUAKE, QUAKE_ELSEWHERE, QUAKE_RETOLD, RESULTS, TRIAL, unrelatedTexts } from './news.ts';

const POSTS = [QUAKE, RESULTS, TRIAL];
const headline = (title) => ({ title, lead: '' });

function checkAgainst(posts, collected) {
  const history = posts.map((post, at) => ({ ...post, id: `post-${at}` }));
  return createRepeatCheck(history, createCorpus([...history, ...collected]));
}

describe.each([
  ['three posts', []],
  ['a thousand posts', unrelatedTexts(997)],
])('the repeat check with %s', (_, filler) => {
  const judge = (candidate, posts = POSTS) => checkAgainst([...posts, ...filler], [candidate])(candidate);

  test.each([
    ['the same text', QUAKE],
    ['an edited headline over the same lead', { ...QUAKE, title: 'A night of terror by the sea' }],
    ['an edited headline over the lead cut short', { title: 'Tarvos mourns', lead: QUAKE.lead.slice(0, 85) }],
    ['the bare headline', headline(QUAKE.title)],
  ])('calls %s a duplicate', (_, candidate) => {
    const result = judge(candidate);
    expect(result).toMatchObject({ verdict: 'duplicate', likelyRepeat: true });
    expect(result.shortlist[0].id).toBe('post-0');
  });

  test('calls an edited headline a duplicate when each headline draws on another sentence of the lead', () => {
    const lead = `${QUAKE.lead} Hospitals ran on generators through the blackout. Schools will stay shut for repairs.`;
    const edited = { title: 'Tarvos hospitals lose power', lead };
    expect(judge(edited, [{ title: 'Tarvos schools wrecked', lead }]).verdict).toBe('duplicate');
  });

  test.each([
    ['a differently worded report', QUAKE_RETOLD, QUAKE],
    ['a differently worded headline', headline('Deadly earthquake hits Tarvos coast'), QUAKE],
    ['a report of a post that has only a text', QUAKE_RETOLD, { title: '', lead: QUAKE.lead }],
    [
      'German',
      headline('Risse entdeckt: Brücke in Kessing bleibt zu'),
      headline('Kessinger Brücke wegen Rissen gesperrt'),
    ],
    ['Japanese', headline('北浜工場の閉鎖を発表、青葉電機'), headline('青葉電機が北浜工場を来春閉鎖へ')],
    ['Chinese', headline('云川地铁五号线迎来首批乘客'), headline('云川市地铁五号线正式开通')],
    ['Korean', headline('청운전자, 해안공장 폐쇄 결정'), headline('청운전자가 해안공장을 폐쇄한다')],
    ['Thai', headline('เมืองนาคีรีน้ำท่วม ประชาชนเร่งอพยพ'), headline('น้ำท่วมหนักที่เมืองนาคีรี อพยพประชาชน')],
  ])('knows a repeat: %s', (_, candidate, post) => {
    const result = judge(candidate, [post, RESULTS, TRIAL]);
    expect(result.likelyRepeat).toBe(true);
    expect(result.shortlist[0].id).toBe('post-0');
  });

  test.each([
    ['an unrelated story', OTTERS],
    ['an empty text', headline('')],
    ['a text without telling words', { title: 'And so on', lead: '… 🙂' }],
  ])('calls %s new', (_, candidate) => {
    expect(judge(candidate)).toMatchObject({ verdict: 'new', likelyRepeat: false });
  });

  test.each([
    ['ends', (text, shared) => `${text.lead} ${shared}`],
    ['opens', (text, shared) => `${shared} ${text.lead}`],
    ['is all of', (_text, shared) => shared],
  ])('calls a story new when the same boilerplate %s its lead and a post’s', (_, leadOf) => {
    const shared =
      'Observers called the outcome significant and promised a thorough review. Critics demanded transparency about funding and oversight.';
    const padded = (text) => ({ title: text.title, lead: leadOf(text, shared) });
    expect(judge(padded(OTTERS), [padded(QUAKE)]).verdict).toBe('new');
  });

  test('lets through an earthquake with another place and other figures', () => {
    expect(judge(QUAKE_ELSEWHERE)).toMatchObject({ verdict: 'unsure', likelyRepeat: false });
  });

  const otherFirm = JSON.parse(JSON.stringify(RESULTS).replaceAll('Norvane', 'Calder'));
  test.each([
    ['another firm’s results', otherFirm, RESULTS],
    ['another firm’s results, against a post that has only a text', otherFirm, { title: '', lead: RESULTS.lead }],
    ['another firm in a bare headline', headline(otherFirm.title), headline(RESULTS.title)],
    [
      'another place in Japanese',
      headline('黒森で地震、津波の心配なし 気象台発表'),
      headline('白岬で地震、津波の心配なし 気象台発表'),
    ],
    ['a much higher toll', JSON.parse(JSON.stringify(QUAKE).replaceAll('12', '340')), QUAKE],
    [
      'a verdict after a trial',
      { title: 'Former mayor Anton Revik guilty of bribery', lead: `A jury has decided. ${TRIAL.lead}` },
      TRIAL,
    ],
  ])('leaves %s to the model', (_, candidate, post) => {
    expect(judge(candidate, [post, OTTERS]).verdict).toBe('unsure');
  });
});

describe('the repeat check', () => {
  const oblique = { title: 'Rescuers dig through rubble', lead: 'Crews searched for survivors before dawn.' };

  test('calls everything new when nothing has been posted', () => {
    expect(checkAgainst([], [QUAKE])(QUAKE)).toEqual({ verdict: 'new', likelyRepeat: false, score: 0, shortlist: [] });
  });

  test('joins two reports without a word in common through a collected third', () => {
    expect(checkAgainst(POSTS, [oblique])(oblique).verdict).toBe('new');
    expect(checkAgainst(POSTS, [oblique, QUAKE_RETOLD])(oblique)).toMatchObject({
      verdict: 'unsure',
      likelyRepeat: true,
    });
  });

  test('does not drop another event with the same people on the word of a small corpus', () => {
    const memoir = {
      title: 'Anton Revik writes memoir',
      lead: 'Anton Revik, the former mayor of Kessing, has a book deal.',
    };
    expect(checkAgainst(POSTS, [memoir])(memoir).verdict).toBe('unsure');
  });

  test('knows a story by its other reports', () => {
    expect(checkAgainst(POSTS, [oblique])(oblique, [QUAKE])).toMatchObject({ verdict: 'unsure', likelyRepeat: true });
  });

  test('knows a repeat that many outlets carry word for word', () => {
    const copies = Array.from({ length: 40 }, () => ({ ...QUAKE_RETOLD }));
    expect(checkAgainst([...POSTS, ...unrelatedTexts(200)], copies)(copies[0]).likelyRepeat).toBe(true);
  });

  test('shortlists the 15 most similar posts, not the latest', () => {
    const nearby = unrelatedTexts(40).map(({ title, lead }) => ({ title: `Tarvos ${title}`, lead }));
    const { shortlist } = checkAgainst([...nearby.slice(0, 20), QUAKE, ...nearby.slice(20)], [])(QUAKE_RETOLD);
    expect(shortlist).toHaveLength(15);
    expect(shortlist[0].title).toBe(QUAKE.title);
  });

  test('judges a candidate the same whatever it judged before', () => {
    const used = checkAgainst(POSTS, []);
    for (const text of [QUAKE_ELSEWHERE, OTTERS, oblique]) used(text);
    expect(used(QUAKE_RETOLD)).toEqual(checkAgainst(POSTS, [])(QUAKE_RETOLD));
  });
});
