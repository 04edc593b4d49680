import { expect, test } from 'vitest';
import { exportLine, parseHistory } from '../../src/history/transfer.ts';
import { linkKey } from '../../src/net/canonical.ts';
import { sparsePost } from '../../src/store/posts.ts';

const URLS = ['https://a.example/one', 'https://b.example/two,2'];
const keysIn = (source) => parseHistory(source, 'posted.txt', 5).map(({ linkKeys }) => linkKeys);
const exported = (status) => ({
  post: sparsePost({ id: 'a', status, origin: 'cycle', createdAt: 1, text: 'Two\nlines #日本' }),
  linkKeys: ['k'],
});

test.each([
  ['a URL a line', URLS.join('\n')],
  ['comments, blank lines and tracking', `# mine\n\n ${URLS[0]}?utm_source=x \n\n${URLS[1]}#top\n`],
  ['a date before each', URLS.map((url) => `2026-01-02T03:04:05|${url}|A title`).join('\n')],
  ['CSV with a heading', `url,posted\n${URLS[0]},2026-01-02\n"${URLS[1]}",2026-01-03`],
  ['a title after each', `url;title\n${URLS[0]};Bridge reopens\n${URLS[1]};Storm`],
  ['a JSON array', JSON.stringify(URLS, null, 2)],
])('a list with %s is read', (_form, source) => {
  expect(keysIn(source)).toEqual(URLS.map((url) => expect.arrayContaining([linkKey(url)])));
});

test('two spellings of a link are one post', () => {
  const [one, other] = parseHistory('https://www.a.example/one/\nhttp://a.example/one', 'posted.txt', 5);
  expect(other.post.id).toBe(one.post.id);
});

test('an export reads back whole', () => {
  expect(parseHistory(`\n${exportLine(exported('retracted'))}\n`, 'export.jsonl', 5)).toEqual([exported('retracted')]);
});

test('drafts in an export never enter the outbox', () => {
  const source = exportLine(exported('queued')) + exportLine(exported('awaiting'));
  expect(parseHistory(source, 'export.jsonl', 5).map(({ post }) => post.status)).toEqual(['expired']);
});

test.each([
  [`${URLS[0]}\n\nftp://a.example/x`, 'posted.txt, line 3: there is no http or https link'],
  [`${exportLine(exported('posted'))}{"id": `, 'posted.txt, line 2: this is not valid JSON'],
  ['{"id": "a", "status": "gone"}', 'posted.txt, line 1: status is not as'],
])('a bad line is an error that names it (%#)', (source, message) => {
  expect(() => keysIn(source)).toThrow(message);
});
