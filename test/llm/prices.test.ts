import { join } from 'node:path';
import { expect, test } from 'vitest';
import { loadPrices, priceOf } from '../../src/llm/prices.ts';
import { InputError } from '../../src/runtime/errors.ts';
import { temporaryFolder } from '../support/folder.ts';

const NEW_YEAR = Date.parse('2027-01-01T00:00:00Z');
const priceFile = (content) => join(temporaryFolder({ 'prices.json': content }), 'prices.json');

test.each([
  ['before a change', 'gemini-3.6-flash', NEW_YEAR - 1, { input: 0.75, output: 3.75, basis: 'listed' }],
  ['from a change', 'gemini-3.6-flash', NEW_YEAR, { input: 1.5, output: 7.5, basis: 'listed' }],
  ['a revision', 'gemini-3.1-flash-lite-001', NEW_YEAR, { input: 0.25, output: 1.5, basis: 'listed' }],
  ['an unlisted Gemini model', 'constructor', NEW_YEAR, { input: 4, output: 20, basis: 'dearest' }],
  ['an unlisted local model', 'openai:llama3.2', NEW_YEAR, { input: 0, output: 0, basis: 'free' }],
])('prices %s', async (_, model, at, price) => {
  expect(priceOf(await loadPrices(), model, at)).toEqual(price);
});

test("lays an operator's file over the shipped prices, whatever its encoding and order", async () => {
  const history = [
    { from: '2026-06-01', input: 50, output: 60 },
    { input: 1, output: 2 },
  ];
  const text = `\ufeff${JSON.stringify({ models: { 'openai:large': history } })}`;
  const prices = await loadPrices(priceFile(Buffer.from(text, 'utf16le')));
  const inputs = ['openai:large', 'gemini-4-neon', 'gemini-9'].map((model) => priceOf(prices, model, NEW_YEAR).input);
  expect(inputs).toEqual([50, 3, 4]);
});

test.each([
  ['broken JSON', '{"models":', 'JSON'],
  ['a negative price', '{"models":{"a":[{"input":-1,"output":1}]}}', 'models.a[0].input'],
  ['a mistyped field', '{"models":{"a":[{"input":1,"output":1,"form":"2027-01-01"}]}}', '"form"'],
])('refuses %s, naming the file', async (_, content, cause) => {
  const path = priceFile(content);
  const error = await loadPrices(path).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(InputError);
  expect(error.message).toContain(path);
  expect(error.message).toContain(cause);
});
