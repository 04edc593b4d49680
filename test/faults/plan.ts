import { seededRandom, shuffled } from '../../src/runtime/random.ts';

/** The requests that a post depends on. `read` is the look-up that follows a write of unknown outcome. */
const CALLS = ['login', 'refresh', 'sync', 'upload', 'write', 'read', 'threadgate', 'mastodon'];
const AUTHORISED_CALLS = ['sync', 'upload', 'write', 'read', 'threadgate'];

const STEPS_BY_KIND = {
  'request dropped': CALLS,
  'reply dropped': CALLS,
  'hangs, lands late': CALLS,
  'cut, lands late': CALLS,
  'rate limit': CALLS,
  '5xx before landing': CALLS,
  '5xx after landing': CALLS,
  'token expired': AUTHORISED_CALLS,
  'tokens revoked': AUTHORISED_CALLS,
  'SIGKILL before': ['collect', 'select', 'fetch', 'picture', ...CALLS],
  'SIGKILL after': CALLS,
  'SIGKILL, timed': ['start', 'sync', 'upload', 'write'],
  'post always refused': ['HTTP 403', 'HTTP 406', 'invalid record'],
  paused: ['login', 'refresh', ...AUTHORISED_CALLS],
  'account moved': ['idle', 'sync', 'upload', 'write', 'read'],
  'volume lost': ['store'],
  'backup restored': ['store'],
};

export const KINDS = Object.keys(STEPS_BY_KIND);
export const EVERY_FAULT = KINDS.flatMap((kind) => STEPS_BY_KIND[kind].map((step) => ({ kind, step })));

/** A story is at most risk when one of these meets what an earlier fault left half done. */
const FOLLOW_UPS = [
  EVERY_FAULT.filter(({ step }) => step === 'store'),
  EVERY_FAULT.filter(({ step }) => step === 'write'),
  EVERY_FAULT,
];

const SHARE_OF_TRIALS = {
  combined: 0.5,
  postgres: 0.25,
  mastodon: 0.25,
  gated: 0.25,
  earlierPost: 0.3,
  commandLine: 0.1,
};

/** Endless trials, the same for the same seed. Every fault of `kinds` opens a trial before any opens a second. */
export function* plannedTrials(seed, kinds = KINDS) {
  const openings = EVERY_FAULT.filter(({ kind }) => kinds.includes(kind));
  const random = seededRandom(seed);
  const pick = (values) => values[Math.floor(random() * values.length)];
  const chance = (name) => random() < SHARE_OF_TRIALS[name];
  for (;;) {
    for (const first of shuffled(openings, random)) {
      const followUps = Array.from({ length: chance('combined') ? pick([1, 2]) : 0 }, () => pick(pick(FOLLOW_UPS)));
      const setting = ['postgres', 'mastodon', 'gated', 'earlierPost', 'commandLine'].filter(chance);
      yield trialOf([first, ...followUps], setting, Math.floor(random() * 2 ** 32));
    }
  }
}

const NEEDS = { mastodon: 'mastodon', threadgate: 'gated', refresh: 'earlierPost', idle: 'earlierPost' };

/** `setting` names what is switched on. What the faults need in order to strike is added to it. */
export function trialOf(faults, setting = [], seed = 1) {
  return { faults, seed, setting: [...new Set([...setting, ...faults.flatMap(({ step }) => NEEDS[step] ?? [])])] };
}

export function describeTrial({ faults, setting }) {
  const named = faults.map(({ kind, step }) => (step === 'store' ? kind : `${kind}: ${step}`));
  return `${named.join('; then ')}${setting.length > 0 ? ` (${setting.join(', ')})` : ''}`;
}
