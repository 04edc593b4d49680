import { z } from 'zod';
import { InputError, messageOf } from '../runtime/errors.ts';
import { shippedPath } from '../runtime/package.ts';
import { readTextFile } from '../text/file.ts';
import { OPENAI_PREFIX } from './model.ts';

const MAX_PRICE_FILE_BYTES = 1_000_000;
const TOKENS_PER_PRICE = 1_000_000;

const datedPrice = z.strictObject({
  from: z.iso.date().optional(),
  input: z.number().nonnegative(),
  output: z.number().nonnegative(),
});
const priceFile = z.strictObject({
  about: z.string().optional(),
  models: z.record(z.string(), z.array(datedPrice).min(1)),
});

/** Each model's prices in dollars per million tokens, oldest first. */
export type Prices = ReadonlyMap<string, z.infer<typeof datedPrice>[]>;

interface Price {
  input: number;
  output: number;
  /** `dearest` and `free` are what is assumed of an unlisted Gemini model and an unlisted `openai:` one. */
  basis: 'listed' | 'dearest' | 'free';
}

/** The shipped prices, with those in the file at `path` added or replacing them model by model. */
export async function loadPrices(path?: string): Promise<Prices> {
  const shipped = await readPrices(shippedPath('data/model-prices.json'));
  return path === undefined ? shipped : new Map([...shipped, ...(await readPrices(path))]);
}

async function readPrices(path: string): Promise<Prices> {
  const text = await readTextFile(path, MAX_PRICE_FILE_BYTES);
  try {
    const models = Object.entries(priceFile.parse(JSON.parse(text)).models);
    for (const [, history] of models) history.sort((a, b) => (a.from ?? '').localeCompare(b.from ?? ''));
    return new Map(models);
  } catch (error) {
    throw new InputError(
      `${path} is not a price file: ${error instanceof z.ZodError ? z.prettifyError(error) : messageOf(error)}\n` +
        'Write it as {"models": {"<name>": [{"input": 0.25, "output": 1.5}]}}, in dollars per million tokens.',
    );
  }
}

export function priceOf(prices: Prices, model: string, at: number): Price {
  const day = new Date(at).toISOString().slice(0, 'YYYY-MM-DD'.length);
  const current = (name: string) => {
    const history = prices.get(name);
    return history?.findLast(({ from = '' }) => from <= day) ?? history?.[0];
  };

  // Gemini may name the revision that served, as in `-001`.
  const listed = current(model) ?? current(model.replace(/-\d{3}$/, ''));
  if (listed) return { input: listed.input, output: listed.output, basis: 'listed' };
  if (model.startsWith(OPENAI_PREFIX)) return { input: 0, output: 0, basis: 'free' };

  const gemini = [...prices.keys()].flatMap((name) => (name.startsWith(OPENAI_PREFIX) ? [] : (current(name) ?? [])));
  return {
    input: Math.max(...gemini.map(({ input }) => input)),
    output: Math.max(...gemini.map(({ output }) => output)),
    basis: 'dearest',
  };
}

export function costOf(price: Price, tokens: { inputTokens: number; outputTokens: number }): number {
  return (price.input * tokens.inputTokens + price.output * tokens.outputTokens) / TOKENS_PER_PRICE;
}

/** What the operator should know about a price that was assumed. */
export function priceCaveat(model: string, { basis, input, output }: Price): string | undefined {
  if (basis === 'listed') return undefined;
  const assumed =
    basis === 'free'
      ? 'it counts as free and only the budget in calls limits it'
      : `it counts as the dearest Gemini model ($${input} in and $${output} out per million tokens)`;
  return `${model} has no listed price, so ${assumed}. For true costs, list it in a SKYDESK_PRICES_FILE.`;
}
