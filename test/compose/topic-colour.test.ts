import { expect, test } from 'vitest';
import { topicColour } from '../../src/compose/headline-card.ts';
import { DEFAULT_TOPICS } from '../../src/editor/built-in/classify.ts';

function contrastWithWhite(colour) {
  const [red, green, blue] = [...Buffer.from(colour.slice(1), 'hex')].map((v) => ((v / 255 + 0.055) / 1.055) ** 2.4);
  return 1.05 / (0.2126 * red + 0.7152 * green + 0.0722 * blue + 0.05);
}

test('gives each default topic a colour of its own', () => {
  expect(new Set(DEFAULT_TOPICS.map(topicColour)).size).toBe(DEFAULT_TOPICS.length);
});

test.each([...DEFAULT_TOPICS, 'ferries', 'constructor', ''])('gives "%s" a colour that carries white text', (topic) => {
  expect(contrastWithWhite(topicColour(topic))).toBeGreaterThanOrEqual(4.5);
  expect(topicColour(` ${topic.toUpperCase()}`)).toBe(topicColour(topic));
});
