import { expect, test } from 'vitest';
import { classify, DEFAULT_TOPICS } from '../../../src/editor/built-in/classify.ts';

const story = (title, feedTopic = null) => ({ title, summary: '', feedTopic });

test.each([
  ['Parliament calls early election', null, 'politics'],
  ['Inflation falls as fuel prices drop', 'world', 'business'],
  ['Ransomware hits chipmaker', null, 'technology'],
  ['Measles outbreak fills hospitals', 'science', 'health'],
  ['Orbix names its successor', 'Technology', 'technology'],
  ['Bundestag wählt neue Regierung', null, 'politics'],
  ['Holm gets a new quay', null, 'world'],
  ['Holm gets a new quay', 'unlisted', 'world'],
])('files "%s" from a feed on %s under %s', (title, feedTopic, topic) => {
  expect(classify(story(title, feedTopic), DEFAULT_TOPICS).topic).toBe(topic);
});

test("an operator's own topic comes from its feeds, whatever the words say", () => {
  const topics = ['politics', 'Local'];
  expect(classify(story('Mayor wins election', 'local'), topics).topic).toBe('Local');
  expect(classify(story('Mayor wins election'), topics).topic).toBe('politics');
});

test('gives only a topic that the operator has', () => {
  expect(classify(story('Striker wins the cup'), ['science', 'health']).topic).toBe('science');
});

test.each([
  ['Earthquake kills 43', 'negative'],
  ['Two rescued from deadly landslide', 'negative'],
  ['Otters thrive in restored river', 'positive'],
  ['Road deaths fall to record low', 'positive'],
  ['Bank holds rate', 'neutral'],
  ['Warsaw firefighters get new skills', 'neutral'],
])('hears "%s" as %s', (title, tone) => {
  expect(classify(story(title), DEFAULT_TOPICS).tone).toBe(tone);
});
