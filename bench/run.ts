import { availableParallelism, cpus, loadavg } from 'node:os';
import { Argument, Command } from 'commander';

/** Each is a file here. `help` is first, while this process is small and so quick to fork. */
const BENCHMARKS = [
  'help',
  'cold',
  'usual',
  'idle',
  'scale',
  'history',
  'extraction',
  'sizes',
  'jetstream',
  'skeleton',
  'start',
];

const program = new Command('npm run bench --')
  .description('Measures the built command line on loopback. Exits with 1 if a target is missed.')
  .addArgument(new Argument('[benchmarks...]', 'all of them if none is named').choices(BENCHMARKS))
  .option('--pages <folder>', 'also extract these saved pages, whose expected.json gives their text')
  .option('--against <main.js>', "compare the usual cycle with another build's, given its dist/cli/main.js")
  .exitOverride(({ exitCode }) => process.exit(exitCode === 0 ? 0 : 2))
  .parse();

const machine = `${availableParallelism()} cores of ${cpus()[0]?.model}, load ${loadavg()[0].toFixed(1)}`;
console.log(`Node ${process.version} on ${process.platform}, ${machine}`);

const rows = [];
for (const name of BENCHMARKS.filter((name) => program.args.length === 0 || program.args.includes(name))) {
  console.log(`\n${name}`);
  const startedAt = performance.now();
  for (const row of await resultsOf(name)) {
    const { measure, result, target, met } = row;
    console.log(`  ${(target && (met ? 'met' : 'MISSED')).padEnd(7)}${measure}: ${result}${target && ` (${target})`}`);
    if (target) rows.push(row);
  }
  console.log(`         Measured in ${Math.round((performance.now() - startedAt) / 1000)} s`);
}
const missed = rows.filter(({ met }) => !met).length;
console.log(`\n${rows.length - missed} targets met, ${missed} missed`);
process.exitCode = missed > 0 ? 1 : 0;

/** A benchmark whose runs went wrong has no figures, and counts as a miss. */
async function resultsOf(name) {
  try {
    return await (await import(`./${name}.ts`)).default(program.opts());
  } catch (error) {
    return [
      { measure: 'The benchmark failed', result: error.stack, target: 'every run ends as it should', met: false },
    ];
  }
}
