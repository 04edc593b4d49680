import { expect, test } from 'vitest';
import { createRedactor, redactDeep } from '../../src/runtime/secrets.ts';

const redact = createRedactor(['pass "word" &', 'ollama', undefined]);

test.each([
  ['a known secret', 'got pass "word" & back', 'got [redacted] back'],
  ['one in a URL', '/login/pass%20%22word%22%20%26', '/login/[redacted]'],
  ['one in JSON', '{"p":"pass \\"word\\" &"}', '{"p":"[redacted]"}'],
  ['an old Gemini key', `AIza${'x'.repeat(35)}`, '[redacted]'],
  ['a new Gemini key', `AQ.${'x'.repeat(40)}`, '[redacted]'],
  ['a session token', 'Bearer eyJhbGciOiJI.eyJzdWIiOiIx.c2lnbmF0dXJl', 'Bearer [redacted]'],
  ["a feed's password", 'https://me:s3cret@a.example/rss', 'https://me:[redacted]@a.example/rss'],
  ["a feed's key", 'https://a.example/rss?api_key=abc&n=5', 'https://a.example/rss?api_key=[redacted]&n=5'],
  ['nothing in ordinary text', 'ollama at http://a.example:80/@desk', 'ollama at http://a.example:80/@desk'],
])('%s is redacted', (_what, text, expected) => {
  expect(redact(text)).toBe(expected);
});

test('data is redacted at any depth', () => {
  expect(redactDeep({ calls: [{ error: 'pass "word" &', n: 1 }] }, redact)).toEqual({
    calls: [{ error: '[redacted]', n: 1 }],
  });
});
