import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { createCorpus } from '../../src/stories/corpus.ts';
import { similarity } from '../../src/stories/similarity.ts';
import { OTTERS, QUAKE, QUAKE_RETOLD, RESULTS, unrelatedTexts } from './news.ts';

const headline = (title) => ({ title, lead: '' });
const between = (corpus, one, other) => similarity(corpus.read(one).vector, corpus.read(other).vector);

describe('corpus', () => {
  test('weighs a rare word above one that many texts have', () => {
    const corpus = createCorpus(unrelatedTexts(30).map(({ title }) => headline(`${title} harbour`)));
    const text = headline('harbour otters');
    expect(between(corpus, text, headline('otters'))).toBeGreaterThan(2 * between(corpus, text, headline('harbour')));
  });

  test('reads each text once', () => {
    const corpus = createCorpus([QUAKE]);
    expect(corpus.read(QUAKE)).toBe(corpus.readings[0]);
    expect(corpus.read(OTTERS)).toBe(corpus.read(OTTERS));
  });

  test('keeps its statistics when it reads a text from outside', () => {
    const corpus = createCorpus([QUAKE, RESULTS]);
    const before = between(corpus, QUAKE, { ...QUAKE_RETOLD });
    for (let copies = 0; copies < 5; copies++) corpus.read({ ...QUAKE });
    expect(between(corpus, QUAKE, { ...QUAKE_RETOLD })).toBe(before);
  });

  test('ignores a sentence that stands under unrelated headlines, even cut short', () => {
    const footer = 'Subscribe to our morning newsletter for independent journalism delivered daily.';
    const one = { ...QUAKE, lead: `${QUAKE.lead} ${footer}` };
    const other = { ...RESULTS, lead: `${RESULTS.lead} ${footer.slice(0, -12)}` };
    expect(between(createCorpus([one, other]), one, other)).toBe(0);
  });

  test('reads only the start of a huge text', () => {
    const huge = { title: 'word '.repeat(200_000), lead: `${'word '.repeat(200_000)} otters` };
    expect(createCorpus([huge]).read(huge).vector.terms).toHaveLength(1);
  });

  test('gives any two texts a symmetric similarity from 0 to 1', () => {
    const prose = fc.oneof(fc.lorem({ maxCount: 12 }), fc.string({ unit: 'binary' }));
    const text = fc.record({ title: prose, lead: prose });
    const property = fc.property(text, text, (one, other) => {
      const corpus = createCorpus([one, other]);
      const score = between(corpus, one, other);
      expect(score).toBeGreaterThanOrEqual(0);
      expect(score).toBeLessThan(1.000001);
      expect(between(corpus, other, one)).toBeCloseTo(score);
    });
    fc.assert(property, { seed: 1 });
  });
});
