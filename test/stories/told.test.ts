import { describe, expect, test } from 'vitest';
import { HOUR_MS } from '../../src/runtime/clock.ts';
import { asUpdateIfUnsure, decideTold, verdictWithPage } from '../../src/stories/told.ts';
import { verdictsOn } from '../../src/stories/told-locally.ts';
import { OTTERS, QUAKE, QUAKE_ELSEWHERE, QUAKE_RETOLD, RESULTS, TRIAL, unrelatedTexts } from './news.ts';

const POSTS = [QUAKE, RESULTS, TRIAL];
const headline = (title) => ({ title, lead: '' });

/** The verdict on the first of the texts, some hours after the posts. */
function verdictOn(texts, posts, hours = 3) {
  const history = posts.map((post, at) => ({ ...post, id: `post-${at}`, createdAt: -hours * HOUR_MS }));
  return verdictsOn(texts, history, 0)(0);
}

describe.each([
  ['three posts', []],
  ['a thousand posts', unrelatedTexts(997)],
])('tier 1 with %s', (_, filler) => {
  const judge = (candidate, posts = POSTS) => verdictOn([candidate], [...posts, ...filler]);

  test.each([
    ['the same text', QUAKE],
    ['an edited headline over the same lead', { ...QUAKE, title: 'A night of terror by the sea' }],
    ['an edited headline over the lead cut short', { title: 'Tarvos mourns', lead: QUAKE.lead.slice(0, 85) }],
    ['the bare headline', headline(QUAKE.title)],
  ])('calls %s a duplicate', (_, candidate) => {
    const result = judge(candidate);
    expect(result).toMatchObject({ certainty: 'duplicate', guess: { kind: 'same' } });
    expect(result.nearest[0].id).toBe('post-0');
  });

  test('calls an edited headline a duplicate when each headline draws on another sentence of the lead', () => {
    const lead = `${QUAKE.lead} Hospitals ran on generators through the blackout. Schools will stay shut for repairs.`;
    const edited = { title: 'Tarvos hospitals lose power', lead };
    expect(judge(edited, [{ title: 'Tarvos schools wrecked', lead }]).certainty).toBe('duplicate');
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
    expect(result.guess.kind).toBe('same');
    expect(result.nearest[0].id).toBe('post-0');
  });

  test.each([
    ['an unrelated story', OTTERS],
    ['an empty text', headline('')],
    ['a text without telling words', { title: 'And so on', lead: '… 🙂' }],
  ])('calls %s new', (_, candidate) => {
    expect(judge(candidate)).toMatchObject({ certainty: 'new', guess: { kind: 'different' } });
  });

  test.each([
    ['ends', (text, shared) => `${text.lead} ${shared}`],
    ['opens', (text, shared) => `${shared} ${text.lead}`],
    ['is all of', (_text, shared) => shared],
  ])('calls a story new when the same boilerplate %s its lead and a post’s', (_, leadOf) => {
    const shared =
      'Observers called the outcome significant and promised a thorough review. Critics demanded transparency about funding and oversight.';
    const padded = (text) => ({ title: text.title, lead: leadOf(text, shared) });
    expect(judge(padded(OTTERS), [padded(QUAKE)]).certainty).toBe('new');
  });

  test('lets through an earthquake with another place and other figures', () => {
    expect(judge(QUAKE_ELSEWHERE)).toMatchObject({ certainty: 'unsure', guess: { kind: 'different' } });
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
    expect(judge(candidate, [post, OTTERS]).certainty).toBe('unsure');
  });
});

describe('tier 1', () => {
  const oblique = { title: 'Rescuers dig through rubble', lead: 'Crews searched for survivors before dawn.' };
  const toll = (dead) => ({
    title: `Tarvos earthquake death toll rises to ${dead}`,
    lead: `The earthquake in the coastal province of Tarvos has killed ${dead} people, officials said.`,
  });

  test('calls everything new when nothing has been posted', () => {
    expect(verdictOn([QUAKE], [])).toMatchObject({ certainty: 'new', toldChance: 0, nearest: [] });
  });

  test.each([
    ['a much higher toll', toll(340), QUAKE],
    [
      'a verdict after a trial',
      {
        title: 'Anton Revik found guilty and jailed for six years',
        lead: 'A jury has convicted the former mayor of Kessing of bribery.',
      },
      TRIAL,
    ],
  ])('takes %s for an update', (_, candidate, post) => {
    expect(verdictOn([candidate], [post, OTTERS], 20).guess).toMatchObject({ kind: 'update', postId: 'post-0' });
  });

  test('quotes no post that shares only the town with the report', () => {
    const works = {
      title: 'Zulieferer schließt Werk in Brask',
      lead: 'Der Zulieferer Tolvane streicht in Brask 900 Stellen.',
    };
    const zoo = {
      title: 'Zoo in Brask meldet Geburt von Leoparden',
      lead: 'In Brask sind zwei Leoparden zur Welt gekommen.',
    };
    expect(verdictOn([zoo], [works], 5).guess.kind).toBe('different');
  });

  test('takes the first deaths for an update, even over an unchanged lead', () => {
    const early = {
      title: 'Strong earthquake strikes Tarvos',
      lead: 'Buildings swayed along the coast as a strong earthquake shook the province before dawn.',
    };
    expect(verdictOn([{ ...early, title: `${early.title}, killing 4` }], [early]).guess.kind).toBe('update');
  });

  test.each(['Tarvos earthquake claims 40 lives', 'Forty dead in Tarvos earthquake'])(
    'knows the toll of "%s"',
    (title) => {
      expect(verdictOn([headline('Tarvos earthquake kills 40')], [headline(title)]).guess.kind).toBe('same');
    },
  );

  test('takes a slightly revised toll for the same news', () => {
    expect(verdictOn([toll(14)], POSTS).guess.kind).toBe('same');
  });

  test('sets a toll against the highest that followers were told', () => {
    expect(verdictOn([toll(350)], [QUAKE, toll(340)]).guess).toMatchObject({ kind: 'same', postId: 'post-1' });
  });

  test('knows a retelling that comes three days late', () => {
    const late = { title: 'Earthquake kills 12 in Tarvos', lead: 'Homes were flattened by the magnitude 6.4 quake.' };
    expect(verdictOn([late], POSTS, 72).guess.kind).toBe('same');
  });

  test('joins two reports without a word in common through a third', () => {
    expect(verdictOn([oblique], POSTS).certainty).toBe('new');
    expect(verdictOn([oblique, QUAKE_RETOLD], POSTS).certainty).toBe('unsure');
  });

  test('does not drop another event with the same people unasked', () => {
    const memoir = {
      title: 'Anton Revik writes memoir',
      lead: 'Anton Revik, the former mayor of Kessing, has a book deal.',
    };
    expect(verdictOn([memoir], POSTS).certainty).toBe('unsure');
  });

  test('knows a repeat that many outlets carry word for word', () => {
    const copies = Array.from({ length: 40 }, () => ({ ...QUAKE_RETOLD }));
    expect(verdictOn(copies, [...POSTS, ...unrelatedTexts(200)]).guess.kind).toBe('same');
  });

  test('lists the 15 most similar posts, not the latest', () => {
    const nearby = unrelatedTexts(40).map(({ title, lead }) => ({ title: `Tarvos ${title}`, lead }));
    const { nearest } = verdictOn([QUAKE_RETOLD], [...nearby.slice(0, 20), QUAKE, ...nearby.slice(20)]);
    expect(nearest).toHaveLength(15);
    expect(nearest[0].title).toBe(QUAKE.title);
  });

  test('judges a text the same whatever it judged before', () => {
    const history = POSTS.map((post, at) => ({ ...post, id: `post-${at}`, createdAt: -HOUR_MS }));
    const [used, fresh] = [0, 1].map(() => verdictsOn([QUAKE_RETOLD, QUAKE_ELSEWHERE, OTTERS], history, 0));
    for (const index of [1, 2]) used(index);
    expect(used(0)).toEqual(fresh(0));
  });
});

describe('the two tiers', () => {
  const verdict = (certainty, kind) => ({
    certainty,
    toldChance: 0.5,
    guess: { kind, postId: 'p' },
    nearest: [certainty],
  });

  test.each([
    ['duplicate', 'same', 'same'],
    ['new', 'different', 'different'],
    ['unsure', 'same', 'update'],
  ])('ask the editor only when tier 1 is unsure: %s', async (certainty, guess, relation) => {
    const editor = { compare: async () => ({ value: { kind: 'update', postId: 'p' } }) };
    expect((await decideTold(QUAKE, verdict(certainty, guess), editor)).relation.kind).toBe(relation);
  });

  test.each([
    [
      'a page that is surely a repeat overrules the feed',
      ['new', 'different'],
      ['duplicate', 'same'],
      true,
      'duplicate same',
    ],
    [
      "an update's page may recount the earlier news",
      ['unsure', 'update'],
      ['duplicate', 'same'],
      true,
      'unsure update',
    ],
    ['a doubtful page goes to the editor', ['new', 'different'], ['unsure', 'same'], true, 'unsure different'],
    ['with no summary the page decides', ['unsure', 'same'], ['new', 'different'], false, 'new different'],
  ])('%s', (_, byFeed, byPage, hasSummary, expected) => {
    const { certainty, guess } = verdictWithPage(verdict(...byFeed), verdict(...byPage), hasSummary);
    expect(`${certainty} ${guess.kind}`).toBe(expected);
  });
});

test.each([
  ['unsure', 'update'],
  ['duplicate', 'same'],
])('when its rating shows no repeat, a guess of same that is %s becomes %s', (certainty, kind) => {
  const verdict = { certainty, guess: { kind: 'same', postId: 'post-0', reason: '' } };
  expect(asUpdateIfUnsure(verdict).guess).toMatchObject({ kind, postId: 'post-0' });
});
