import { availableParallelism } from 'node:os';
import { parseArgs } from 'node:util';
import { startReferenceServer } from '../support/bluesky.ts';
import { startPostgres } from '../support/postgres.ts';
import { describeTrial, KINDS, plannedTrials } from './plan.ts';
import { runTrial } from './trial.ts';

const USAGE = 'Usage: npm run faults -- [--count 200] [--seed 1] [--trial NUMBER] [--kind KIND]...';
/** The runs that are not processes share this one's thread, so more would not be quicker. */
const MAX_TRIALS_AT_ONCE = 4;

const { count, seed, trial: only, kinds } = readArguments();
const startedAt = Date.now();
const bluesky = await startReferenceServer();
const postgres = await startPostgres();
const results = [];
try {
  await runTrials({ blueskyUrl: bluesky.url, postgresUrl: postgres.url });
} finally {
  await Promise.all([bluesky.close(), postgres.close()]);
}
printSummary();
const isShort = !only && firedSoFar() < count;
if (isShort) console.log(`Too few faults fired: ${count} were asked for.`);
process.exitCode = isShort || results.some(hasFailed) ? 1 : 0;

function readArguments() {
  try {
    const options = { count: { type: 'string' }, seed: { type: 'string' }, trial: { type: 'string' } };
    const { kind: kinds = KINDS, ...numbers } = parseArgs({
      options: { ...options, kind: { type: 'string', multiple: true } },
    }).values;
    if (kinds.some((kind) => !KINDS.includes(kind))) throw new Error(`--kind takes one of: ${KINDS.join('; ')}.`);
    const given = Object.entries(numbers);
    const wrong = given.find(([, value]) => !/^[1-9]\d*$/.test(value));
    if (wrong) throw new Error(`--${wrong[0]} takes a whole number above 0.`);
    return { count: 200, seed: 1, kinds, ...Object.fromEntries(given.map(([name, value]) => [name, Number(value)])) };
  } catch (error) {
    console.error(`${error.message}\n${USAGE}`);
    process.exit(2);
  }
}

/** Goes on until enough faults have fired, and gives up after twice as many trials. */
async function runTrials(servers) {
  const plan = plannedTrials(seed, kinds);
  let begun = 0;
  const isOver = () => (only ? begun >= only : firedSoFar() >= count || begun >= 2 * count);
  async function work() {
    while (!isOver()) {
      const [trial, number] = [plan.next().value, ++begun];
      if (only && number !== only) continue;
      const result = await runTrial(servers, trial).catch(brokenTrial);
      results.push({ ...trial, ...result });
      const { duplicates, lost, problems } = result;
      const verdict = hasFailed(result)
        ? `FAILED: ${duplicates} duplicates, ${lost} lost. ${problems.join(' ')}`
        : 'ok';
      console.error(`${number}. ${describeTrial(trial)}: ${result.fired.length} fired, ${verdict}`);
    }
  }
  await Promise.all(Array.from({ length: Math.min(availableParallelism(), MAX_TRIALS_AT_ONCE) }, work));
}

function brokenTrial(error) {
  return { fired: [], duplicates: 0, lost: 0, problems: [error.stack], runs: { processes: 0, inProcess: 0 } };
}

function hasFailed({ duplicates, lost, problems }) {
  return duplicates + lost + problems.length > 0;
}

function sum(figureOf, trials = results) {
  return trials.reduce((total, trial) => total + figureOf(trial), 0);
}

function firedSoFar() {
  return sum(({ fired }) => fired.length);
}

function printSummary() {
  function rowFor(kind) {
    const ofKind = (faults) => faults.filter((fault) => fault.kind === kind);
    const struck = results.filter(({ fired }) => ofKind(fired).length > 0);
    return {
      planned: sum(({ faults }) => ofKind(faults).length),
      fired: sum(({ fired }) => ofKind(fired).length),
      duplicates: sum(({ duplicates }) => duplicates, struck),
      lost: sum(({ lost }) => lost, struck),
    };
  }
  const having = (name) => results.filter(({ setting }) => setting.includes(name)).length;
  const combined = results.filter(({ fired }) => fired.length > 1).length;
  console.table(Object.fromEntries(KINDS.map((kind) => [kind, rowFor(kind)])));
  console.log(
    `Seed ${seed}: ${results.length} trials in ${Math.round((Date.now() - startedAt) / 1000)} s; ` +
      `${combined} with several faults, ${having('postgres')} on PostgreSQL, ${having('mastodon')} with Mastodon.\n` +
      `${sum(({ runs }) => runs.processes)} runs of the command line, ${sum(({ runs }) => runs.inProcess)} in process.\n` +
      `${firedSoFar()} faults: ${sum(({ duplicates }) => duplicates)} duplicates, ` +
      `${sum(({ lost }) => lost)} lost, ${sum(({ problems }) => problems.length)} other problems`,
  );
}
