import { expect, test } from 'vitest';
import { domainMatcher } from '../../src/net/domains.ts';

test.each([
  ['herald.example', 'https://live.herald.example/a', true],
  ['Herald.Example', 'https://herald.example./a', true],
  ['*.herald.example', 'https://herald.example/a', true],
  ['https://www.herald.example/', 'http://live.herald.example/a', true],
  ['zeitüng.example', 'https://ZEITÜNG.example/a', true],
  ['127.0.0.1:8080', 'http://127.0.0.1:8080/a', true],
  ['herald.example:443', 'https://herald.example/a', true],
  ['127.0.0.1:8080', 'http://127.0.0.1:8081/a', false],
  ['herald.example', 'https://notherald.example/a', false],
  ['herald.example', 'https://herald.example.other.example/a', false],
  ['live.herald.example', 'https://herald.example/a', false],
  ['', 'https://herald.example/a', false],
  ['herald.example', 'nonsense', false],
])('"%s" covers %s: %s', (entry, url, covers) => {
  expect(domainMatcher([entry])(url)).toBe(covers ? entry : undefined);
});
