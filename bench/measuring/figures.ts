export function median(values) {
  return values.toSorted((a, b) => a - b)[Math.floor(values.length / 2)];
}

/** Each side's median usage. The sides take turns, so that a change in the machine's load meets them all. */
export async function inTurns(rounds, sides) {
  const runs = sides.map(() => []);
  for (let round = 0; round < rounds; round++) {
    for (const [side, run] of sides.entries()) runs[side].push(await run());
  }
  return runs.map((usages) => {
    const [wall, cpu, megabytes] = ['wall', 'cpu', 'megabytes'].map((name) => median(usages.map((one) => one[name])));
    return { ...usages.at(-1), wall, cpu, megabytes };
  });
}

export function describeUsage({ wall, cpu, megabytes }) {
  return `${wall.toFixed(2)} s, ${cpu.toFixed(2)} s of CPU, ${Math.round(megabytes)} MB`;
}

export function whole(number) {
  return Math.round(number).toLocaleString('en');
}

/** A row without a target. */
export function noted(measure, result) {
  return { measure, result, target: '', met: true };
}

export function atMost(measure, ratio, limit) {
  return { measure, result: ratio.toFixed(2), target: `at most ${limit}`, met: ratio <= limit };
}

export function atLeast(measure, ratio, limit) {
  return { measure, result: ratio.toFixed(2), target: `at least ${limit}`, met: ratio >= limit };
}

export function peakUnder(measure, { megabytes }, limit) {
  return { measure, result: `${whole(megabytes)} MB`, target: `under ${whole(limit)} MB`, met: megabytes < limit };
}
