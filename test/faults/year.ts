import { bytesPerPost, simulateYear, unboundedGrowth } from './simulated-year.ts';

const cyclesPerDay = Number(process.argv[2] ?? 4);
if (!Number.isInteger(cyclesPerDay) || cyclesPerDay < 1) {
  console.error('Usage: npm run year -- [CYCLES_PER_DAY]');
  process.exit(2);
}

const startedAt = Date.now();
const cycles = 365 * cyclesPerDay;
const onQuarter = (quarter, cycle) => console.error(`Quarter ${quarter} ended at cycle ${cycle} of ${cycles}.`);
const quarters = await simulateYear({ cycles, pictures: true, onQuarter });

const byQuarter = (figureOf) => Object.fromEntries(quarters.map((quarter, n) => [`Q${n + 1}`, figureOf(quarter)]));
const tables = Object.keys(quarters[0].rows).map((table) => [table, byQuarter(({ rows }) => rows[table])]);
console.table({ ...Object.fromEntries(tables), 'file, kB': byQuarter(({ bytes }) => Math.round(bytes / 1000)) });

const growing = unboundedGrowth(quarters);
const seconds = Math.round((Date.now() - startedAt) / 1000);
console.log(`${cycles} cycles in ${seconds} s. The file grows by ${bytesPerPost(quarters)} bytes a post.`);
console.log(growing.length > 0 ? `Growing without bound: ${growing.join(', ')}.` : 'Only what is kept for good grows.');
process.exitCode = growing.length > 0 ? 1 : 0;
