import { expect, test } from 'vitest';
import { parseHostRule } from '../../src/net/host-rules.ts';

test.each([
  ['News.lan', 'http://news.lan:81/', '10.0.0.1', true],
  ['news.lan', 'http://wire.news.lan/', '10.0.0.1', false],
  ['*.news.lan', 'http://wire.news.lan/', '10.0.0.1', true],
  ['news.lan:80', 'http://news.lan/', '10.0.0.1', true],
  ['news.lan:80', 'https://news.lan/', '10.0.0.1', false],
  ['10.0.0.1', 'http://news.lan/', '::ffff:10.0.0.1', true],
  ['10.0.0.1:81', 'http://news.lan:82/', '10.0.0.1', false],
  ['10.0.0.0/8', 'http://news.lan/', '10.9.9.9', true],
  ['10.0.0.0/8', 'http://news.lan/', '192.168.0.1', false],
  ['10.0.0.0/8', 'http://news.lan/', 'fd00::1', false],
  ['fd00::/8', 'http://news.lan/', 'fd00::1', true],
  ['::1', 'http://[::1]:81/', '::1', true],
  ['[::1]:81', 'http://[::1]:81/', '::1', true],
])('%s covers %s at %s: %s', (entry, url, address, covers) => {
  expect(parseHostRule(entry, { subdomains: false })(new URL(url), address)).toBe(covers);
});

test.each(['', '*', '10.0.0.0/40', 'two words', 'news.lan:99999'])('"%s" is no rule', (entry) => {
  expect(parseHostRule(entry, { subdomains: false })).toBeUndefined();
});
