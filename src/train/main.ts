import { mkdir, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { readDays } from '../eval/days.ts';
import type { Network } from '../learned/network.ts';
import { WEIGHTS_FOLDER, type Weights } from '../learned/weights.ts';
import { InputError } from '../runtime/errors.ts';
import { shippedPath } from '../runtime/package.ts';
import { readTrainingDays, reportOf } from './periods.ts';
import { trainWeights } from './train.ts';

const USAGE = 'Usage: npm run train -- <archive.jsonl.gz> [--days <folder>] [--out <folder>]';
const DECIMALS = 3;
/** A word whose weights are all nearer to zero than this is not worth loading. */
const LEAST_WORD_WEIGHT = 0.04;

async function main(): Promise<void> {
  const { values, positionals } = parseArgs({
    allowPositionals: true,
    options: {
      days: { type: 'string', default: shippedPath('training') },
      out: { type: 'string', default: WEIGHTS_FOLDER },
    },
  });
  const [path] = positionals;
  if (path === undefined) throw new InputError(USAGE);
  const archive = await readDays(path);
  const days = await readTrainingDays(values.days, archive);
  await writeWeights(values.out, trainWeights(days, archive.map(reportOf), console.error));
  console.error(`The weights are in ${values.out}.`);
}

async function writeWeights(folder: string, { vocabulary, ...networks }: Weights): Promise<void> {
  await mkdir(folder, { recursive: true });
  const rounded = (_: string, value: unknown) => (typeof value === 'number' ? Number(value.toFixed(DECIMALS)) : value);
  const write = (name: string, value: unknown) =>
    writeFile(join(folder, `${name}.json`), `${JSON.stringify(value, rounded)}\n`);
  await write('vocabulary', [...vocabulary]);
  for (const [name, network] of Object.entries(networks))
    await write(name, { ...network, words: weightyWords(network) });
}

function weightyWords({ words }: Network): [string, number[]][] {
  return [...words]
    .filter(([, weights]) => weights.some((weight) => Math.abs(weight) >= LEAST_WORD_WEIGHT))
    .sort(([one], [other]) => (one < other ? -1 : 1));
}

await main().catch((error: unknown) => {
  if (!(error instanceof InputError)) throw error;
  console.error(error.message);
  process.exitCode = 2;
});
