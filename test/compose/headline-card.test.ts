import sharp from 'sharp';
import { expect, test } from 'vitest';
import { renderHeadlineCard } from '../../src/compose/headline-card.ts';

const story = { headline: 'Harbour strike ends', outlet: 'The Veldt Courier', topic: 'business' };

/** The share of a region that is white type. */
async function ink(jpeg, [left, top, width, height]) {
  const pixels = await sharp(jpeg).extract({ left, top, width, height }).greyscale().raw().toBuffer();
  return pixels.filter((value) => value > 200).length / pixels.length;
}

test.each([
  ['a short headline', {}],
  ['Greek', { headline: 'Νέα μέτρα για την προστασία των δασών' }],
  ['Cyrillic', { headline: 'Уряд ухвалив новий план захисту від повеней' }],
  ['decomposed Vietnamese', { headline: 'Đội tuyển giành chiến thắng'.normalize('NFD') }],
  ['markup and invisible characters', { headline: '</g><image href="x"/> & \u200e\u202e"more"' }],
  ['far too many words', { headline: 'Ferry fares rise again '.repeat(90), outlet: 'Long Name '.repeat(30) }],
  ['one endless word', { headline: 'W'.repeat(400), topic: 'w'.repeat(400) }],
])('sets %s inside the margins', async (_, change) => {
  const { jpeg } = await renderHeadlineCard({ ...story, ...change });
  expect(await sharp(jpeg).metadata()).toMatchObject({ format: 'jpeg', width: 1200, height: 630 });
  expect(jpeg.length).toBeLessThan(400_000);

  const text = { topic: [80, 70, 200, 26], headline: [80, 140, 1040, 340], outlet: [80, 555, 300, 40] };
  for (const region of Object.values(text)) expect(await ink(jpeg, region)).toBeGreaterThan(0.02);
  const clear = {
    left: [0, 0, 70, 630],
    right: [1130, 0, 70, 630],
    above: [0, 102, 1200, 22],
    below: [0, 485, 1200, 60],
  };
  for (const region of Object.values(clear)) expect(await ink(jpeg, region)).toBe(0);
});

test.each([
  ['Japanese', { headline: '日本の港' }, 'the card\'s font has no "日"'],
  ['an emoji', { headline: 'Lift-off 🚀' }, 'the card\'s font has no "🚀"'],
  ['an Arabic outlet', { outlet: 'ميناء' }, 'the card\'s font has no "م"'],
  ['no headline', { headline: ' \u200b' }, 'the story has no headline'],
])('draws nothing for %s', async (_, change, reason) => {
  expect(await renderHeadlineCard({ ...story, ...change })).toEqual({ kind: 'refused', reason });
});
