import { expect, inject, test } from 'vitest';
import { describeTrial, EVERY_FAULT, KINDS, plannedTrials, trialOf } from './plan.ts';
import { runTrial } from './trial.ts';

const fault = (kind, step = 'store') => ({ kind, step });

const TRIALS = [
  trialOf([fault('SIGKILL after', 'write')], ['gated', 'postgres']),
  trialOf([fault('SIGKILL before', 'write'), fault('backup restored')], ['mastodon']),
  trialOf([fault('tokens revoked', 'upload'), fault('volume lost')]),
  trialOf([fault('rate limit', 'sync'), fault('hangs, lands late', 'write'), fault('reply dropped', 'write')]),
  trialOf([fault('post always refused', 'HTTP 403'), fault('paused', 'upload'), fault('account moved', 'upload')]),
];

test.each(TRIALS.map((trial) => [describeTrial(trial), trial]))('one post after %s', async (_name, trial) => {
  const servers = { blueskyUrl: inject('blueskyUrl'), postgresUrl: inject('postgresUrl') };
  expect(await runTrial(servers, trial)).toMatchObject({ fired: trial.faults, duplicates: 0, lost: 0, problems: [] });
});

test('a seed fixes the plan, whose first round opens with every kind of fault', () => {
  function firstRound(seed) {
    const plan = plannedTrials(seed);
    return Array.from({ length: EVERY_FAULT.length }, () => plan.next().value);
  }
  expect(firstRound(7)).toEqual(firstRound(7));
  expect(firstRound(7)).not.toEqual(firstRound(8));
  expect(new Set(firstRound(7).map(({ faults }) => faults[0].kind))).toEqual(new Set(KINDS));
});
