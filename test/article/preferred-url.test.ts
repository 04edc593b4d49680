import { expect, test } from 'vitest';
import { preferredUrl } from '../../src/article/visit.ts';

const SITE = 'https://herald.example';

test.each([
  ['an AMP path', '/pier/amp', '/pier', true],
  ['the same slug in another section', '/uk/north-pier-to-reopen?from=top', '/world/north-pier-to-reopen', true],
  ['the same number under a new headline', '/pier-shut-481516', '/pier-to-reopen-481516', true],
  ['a number given as a parameter', '/?p=481516', '/pier-481516', true],
  ['the home page', '/north-pier-to-reopen', '/', false],
  ['a section', '/world/north-pier-to-reopen', '/world', false],
  ['a script without its article', '/story.php?id=7', '/story.php', false],
  ['another story of the day', '/20260303/pier', '/20260303/budget', false],
  ['the shell of a single-page site', '/app#!/481516', '/app', false],
  ['another outlet', '/north-pier-to-reopen', 'https://wire.example/north-pier-to-reopen', false],
])('%s: %s with canonical %s takes it: %s', (_name, path, declared, taken) => {
  const canonical = new URL(declared, SITE).href;
  expect(preferredUrl({ url: SITE + path, html: '' }, canonical)).toBe(taken ? canonical : SITE + path);
});

test('an AMP document goes to its canonical, cleaned and still on https', () => {
  const page = { url: `${SITE}/x/7`, html: '<html lang="en" ⚡>' };
  expect(preferredUrl(page, 'http://www.herald.example/pier?utm_source=amp')).toBe('https://www.herald.example/pier');
});
