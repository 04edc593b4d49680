import { mkdir, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { readDays } from '../eval/days.ts';
import type { Network } from '../learned/network.ts';
import { WEIGHTS_FOLDER, type Weights } from '../learned/weights.ts';
import { InputError } from '../runtime/errors.ts';
import { shippedPath } from '../runtime/package.ts';
import { readPeriods, reportOf } from './periods.ts';
import { trainWeights } from './train.ts';

const USAGE = 'Usage: npm run train -- <archive.jsonl.gz> [--labels <folder>] [--out <folder>]';
const DECIMALS = 3;
/** A word whose weights are all nearer to zero than this is not worth loading. */
const LEAST_WORD_WEIGHT = 0.04;

async function main(): Promise<void> {
  const { values, positionals } = parseArgs({
    allowPositionals: true,
    options: {
      labels: { type: 'string', default: shippedPath('labels') },
      out: { type: 'string', default: WEIGHTS_FOLDER },
    },
  });
  const [path] = positionals;
  if (path === undefined) throw new InputError(USAGE);
  const archive = await readDays(path);
  const periods = await readPeriods(values.labels, archive);
  await writeWeights(values.out, trainWeights(periods, archive.map(reportOf), console.error));
  console.error(`The weights are in ${values.out}.`);
}

async function writeWeights(folder: string, { vocabulary, ...networks }: Weights): Promise<void> {
  await mkdir(folder, { recursive: true });
  await writeFile(join(folder, 'vocabulary.json'), `${JSON.stringify([...vocabulary])}\n`);
  for (const [name, network] of Object.entries(networks))
    await writeFile(join(folder, `${name}.json`), asJson(network));
}

function asJson(network: Network): string {
  const words = [...network.words]
    .filter(([, weights]) => weights.some((weight) => Math.abs(weight) >= LEAST_WORD_WEIGHT))
    .sort(([one], [other]) => (one < other ? -1 : 1));
  const rounded = (_: string, value: unknown) => (typeof value === 'number' ? Number(value.toFixed(DECIMALS)) : value);
  return `${JSON.stringify({ ...network, words }, rounded)}\n`;
}

await main().catch((error: unknown) => {
  if (!(error instanceof InputError)) throw error;
  console.error(error.message);
  process.exitCode = 2;
});
