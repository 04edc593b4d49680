import { expect, test } from 'vitest';
import { shippedWeights } from '../../src/learned/weights.ts';
import { shippedJudge } from '../../src/stories/judge.ts';

const judge = (title, fields = {}) => shippedJudge()({ title, lead: '', url: '', topic: null, ...fields });
const kindOf = ({ kind }) => Object.keys(kind).sort((one, other) => kind[other] - kind[one])[0];

test.each([
  ['Court jails former mayor for bribery', 'news'],
  ['Why the harbour keeps flooding, and what it means', 'analysis'],
  ['Brask quake latest: court jails former mayor', 'live'],
  ['Court jails former mayor for bribery | Newsletter', 'live'],
  ['The best headphones you can buy this week', 'other'],
])('"%s" is %s', (title, kind) => {
  expect(kindOf(judge(title))).toBe(kind);
});

test.each([
  ['https://courier.example/opinion/mayor-jailed', 'analysis'],
  ['https://courier.example/world/live/2031/mayor-jailed', 'live'],
  ['https://courier.example/world/live', 'news'],
])('the address %s makes a report %s', (url, kind) => {
  expect(kindOf(judge('Court jails former mayor for bribery', { url }))).toBe(kind);
});

test('a higher toll matters more', () => {
  const mustChance = (dead) => judge(`Floods kill ${dead} in Tarvos`).importance.must;
  expect(mustChance(300)).toBeGreaterThan(mustChance(3));
});

test('no name, country or outlet changes a judgement', () => {
  const judgementOf = (who, where, outlet) =>
    judge(`${who} orders troops into ${where}`, {
      lead: `The order came at dawn, ${outlet} said.`,
      url: `https://${outlet}.example/a`,
    });
  expect(judgementOf('Trump', 'Iran', 'BBC')).toEqual(judgementOf('Revik', 'Peru', 'Tarvosblatt'));
});

test('the weights know only words of the vocabulary, which has no names', () => {
  const { vocabulary } = shippedWeights();
  expect(
    ['trump', 'putin', 'hormuz', 'gaza', 'openai', 'jazeera', 'bbc'].filter((name) => vocabulary.has(name)),
  ).toEqual([]);
  expect(vocabulary.has('resign')).toBe(true);
});

test('a text in another language is judged by its form alone', () => {
  expect(judge('Gericht verurteilt früheren Bürgermeister')).toEqual(judge('Le tribunal condamne un ancien maire'));
  expect(judge('Kommt jetzt der große Winter?').kind.news).toBeLessThan(judge('Der große Winter ist da').kind.news);
});
