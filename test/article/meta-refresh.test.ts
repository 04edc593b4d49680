import { expect, test } from 'vitest';
import { refreshTarget } from '../../src/article/visit.ts';

const url = 'https://herald.example/a';
const meta = (content) => `<META content="${content}" HTTP-EQUIV=Refresh>`;
const targetIn = (html, headers = {}) => refreshTarget({ url, html, headers }, { inNoscript: false });

test.each(['0;url=/b', " 3 ; URL = '/b' ", '0.5, /b', "0;url='/b"])('follows "%s"', (content) => {
  expect(targetIn(meta(content))).toBe('https://herald.example/b');
  expect(targetIn('', { refresh: content })).toBe('https://herald.example/b');
});

test.each([
  ['a reload', meta('5')],
  ['a reload by address', meta('5;url=/a#top')],
  ['a session time-out', meta('900;url=/')],
  ['a script address', meta('0;url=javascript:alert(1)')],
  ['a comment', `<!-- ${meta('0;url=/b')} -->`],
  ['a string in a script', `<script>'${meta('0;url=/b')}'</script>`],
  ['a fallback for readers without scripts', `<noscript>${meta('0;url=/b')}</noscript>`],
])('ignores %s', (_name, html) => expect(targetIn(html)).toBeUndefined());
