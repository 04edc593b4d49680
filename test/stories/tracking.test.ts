import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { HOUR_MS } from '../../src/runtime/clock.ts';
import { developmentsOf, followNews, placementsOf } from '../../src/stories/news.ts';
import { countIndependentOutlets } from '../../src/stories/outlets.ts';
import { OTTERS, QUAKE, QUAKE_ELSEWHERE, QUAKE_RETOLD, RESULTS, TRIAL, unrelatedTexts } from './news.ts';

const QUAKE_AGAIN = {
  title: 'Tarvos earthquake flattens homes',
  lead: 'Rescuers in the coastal province searched the rubble for survivors of the magnitude 6.4 earthquake.',
};
const headline = (title) => ({ title, lead: '' });

function follow(texts, placements = undefined) {
  const reports = texts.map((text, at) => ({
    key: `${at}`,
    outlet: `outlet-${at}.test`,
    url: '',
    topic: null,
    datedAt: at,
    ...text,
  }));
  return followNews({ reports, posts: [], placements, now: 48 * HOUR_MS });
}

function group(texts) {
  return developmentsOf(follow(texts)).map(({ reports, storyId }) => ({
    storyId,
    reports: reports.map(({ report }) => report),
    outlets: countIndependentOutlets(reports),
  }));
}

const titles = (stories) => stories.map(({ reports }) => reports.map(({ title }) => title));

describe('tracking', () => {
  test('gathers the reports of one event', () => {
    const stories = group([QUAKE, RESULTS, QUAKE_RETOLD, TRIAL, QUAKE_AGAIN]);
    expect(stories.map(({ outlets }) => outlets)).toEqual([3, 1, 1]);
  });

  test('gathers headlines in a language without spaces', () => {
    const texts = ['青葉電機が北浜工場を閉鎖へ', '白岬沖で地震', '北浜工場の閉鎖を発表、青葉電機'];
    expect(titles(group(texts.map(headline))).map(({ length }) => length)).toEqual([2, 1]);
  });

  test.each([
    ['one headline pattern about two places', [QUAKE, QUAKE_ELSEWHERE]],
    ['empty texts', [headline(''), headline('')]],
    [
      'stories with one feed summary',
      [QUAKE, OTTERS].map(({ title }) => ({ title, lead: 'Tap to open our full coverage.' })),
    ],
  ])('keeps apart %s', (_, texts) => {
    expect(group(texts)).toHaveLength(2);
  });

  test('does not let a round-up join the stories that it covers', () => {
    const roundUp = { title: 'Tarvos earthquake, Norvane profit', lead: `${QUAKE.title}. ${RESULTS.title}.` };
    const stories = titles(group([QUAKE, QUAKE_AGAIN, roundUp, RESULTS]));
    expect(stories.find((story) => story.includes(QUAKE.title))).not.toContain(RESULTS.title);
  });

  test('does not follow a chain in which each report resembles the next', () => {
    const parts = unrelatedTexts(21).map(({ title }) => title);
    const stories = group(parts.slice(1).map((part, at) => headline(`${parts[at]} ${part}`)));
    expect(Math.max(...stories.map(({ reports }) => reports.length))).toBeLessThanOrEqual(3);
  });

  test('keeps a story of hundreds of reports whole among thousands', () => {
    const many = Array.from({ length: 300 }, (_, at) => [QUAKE, QUAKE_RETOLD, QUAKE_AGAIN][at % 3]);
    const stories = group([...many, ...unrelatedTexts(2000)]);
    expect(stories).toHaveLength(2001);
    expect(stories[0].outlets).toBe(3);
  });

  const at = (outlet, text) => ({ ...text, outlet });
  test.each([
    ['copies of a wire story', [at('a', QUAKE), at('b', QUAKE), at('c', QUAKE)], 1],
    ['a wire story under other headlines', [at('a', QUAKE), at('b', { ...QUAKE, title: 'Tarvos in mourning' })], 1],
    [
      'two reports with the same words in another order',
      [
        at('a', {
          title: 'Valdora and Kestria sign Orrin river treaty',
          lead: 'The treaty ends a dispute over dams and water.',
        }),
        at('b', {
          title: 'Treaty on river Orrin signed by Kestria, Valdora',
          lead: 'A water and dams dispute ends with a treaty.',
        }),
      ],
      2,
    ],
    ['one outlet’s several reports', [at('a', QUAKE), at('a', QUAKE_AGAIN)], 1],
    [
      'a wire story and a report by an outlet that also carries it',
      [at('a', QUAKE), at('b', QUAKE), at('a', QUAKE_AGAIN)],
      2,
    ],
  ])('counts independent outlets: %s', (_, reports, outlets) => {
    expect(group(reports)).toMatchObject([{ outlets }]);
  });

  test('starts a new development in the same story when the toll soars', () => {
    const toll = {
      title: 'Tarvos earthquake death toll rises to 340',
      lead: 'The earthquake in the coastal province has killed 340 people.',
      datedAt: 20 * HOUR_MS,
    };
    const [first, other, second] = group([QUAKE, QUAKE_AGAIN, RESULTS, toll]);
    expect(second).toMatchObject({ storyId: first.storyId, reports: [{ title: toll.title }] });
    expect(other.storyId).not.toBe(first.storyId);
  });

  test('keeps a report where an earlier cycle placed it, and places new ones beside it', () => {
    const earlier = { storyId: 'story', developmentId: 'development' };
    const placements = placementsOf(follow([QUAKE, QUAKE_AGAIN, RESULTS], new Map([['0', earlier]])));
    expect([...placements.values()]).toEqual([earlier, earlier, { storyId: '2', developmentId: '2' }]);
  });

  test('puts coverage that a feed lists with a report in its development, whatever the words', () => {
    expect(group([{ ...headline('A night of terror'), listedWith: '1' }, QUAKE])).toMatchObject([{ outlets: 2 }]);
  });

  test('gives no stories for no reports', () => {
    expect(group([])).toEqual([]);
  });

  test('gives the same stories in whatever order the feeds answer', () => {
    const texts = [QUAKE, QUAKE_RETOLD, QUAKE_AGAIN, QUAKE_ELSEWHERE, RESULTS, TRIAL, OTTERS].map((text, at) => ({
      ...text,
      key: `${at}`,
      datedAt: 0,
    }));
    const property = fc.property(fc.shuffledSubarray(texts, { minLength: texts.length }), (shuffled) => {
      expect(titles(group(shuffled)).sort()).toEqual(titles(group(texts)).sort());
    });
    fc.assert(property, { seed: 1, numRuns: 30 });
  });
});
