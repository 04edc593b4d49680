import { expect, test } from 'vitest';
import { createCookieJar } from '../../src/net/cookies.ts';

test.each([
  ['a=1; Path=/\nb=2\na=3', 'https://id.herald.co.uk', 'a=3; b=2'],
  ['a=1', 'https://www.herald.co.uk', undefined],
  ['a=1; Domain=.Herald.co.uk', 'https://www.herald.co.uk', 'a=1'],
  ['a=1; Domain=co.uk', 'https://other.co.uk', undefined],
  ['a=1; Domain=other.co.uk', 'https://other.co.uk', undefined],
  ['a=1; Path=/login', 'https://id.herald.co.uk/story', undefined],
  ['a=1\na=; Max-Age=0\nnonsense\n', 'https://id.herald.co.uk', undefined],
  ['a=1; Secure', 'http://id.herald.co.uk', undefined],
])('after id.herald.co.uk sets %j, %s gets %s', (setCookie, url, header) => {
  const jar = createCookieJar();
  jar.keep(new URL('https://id.herald.co.uk'), setCookie);
  expect(jar.headerFor(new URL(url))).toBe(header);
});

test.each(['http://intranet/', 'http://localhost/', 'http://[::1]/', 'https://news.test/', 'https://a.example/%zz'])(
  'a cookie goes back to %s',
  (url) => {
    const jar = createCookieJar();
    jar.keep(new URL(url), 'a=1');
    expect(jar.headerFor(new URL(url))).toBe('a=1');
  },
);
