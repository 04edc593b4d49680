import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { shippedPath } from '../runtime/package.ts';
import type { Network } from './network.ts';

export const KINDS = ['news', 'preview', 'analysis', 'live', 'soft', 'other'] as const;
export type Kind = (typeof KINDS)[number];
export type OtherKind = Exclude<Kind, 'news'>;

/** `must`: followers are failed if it is missed. `notable`: well worth a post. */
export const IMPORTANCES = ['minor', 'notable', 'must'] as const;
export type Importance = (typeof IMPORTANCES)[number];

/** `same`: the same development. `update`: another development of the same story. */
export const RELATIONS = ['same', 'update', 'different'] as const;
export type RelationKind = (typeof RELATIONS)[number];

/** `unfit`: not a news report, or overtaken by a later development. */
export const WORTHS = ['unfit', ...IMPORTANCES] as const;
export type Worth = (typeof WORTHS)[number];

/** What a report would turn out to be if it were posted now, given what followers have been told. */
export const RESULTS = ['repeat', ...WORTHS] as const;
export type Result = (typeof RESULTS)[number];

/** All that is learned from labelled days. docs/choosing.md describes each network and its training. */
export interface Weights {
  /** The stems of ordinary English words. No network sees any other word, so none can learn a name. */
  vocabulary: Set<string>;
  kind: Network<Kind>;
  importance: Network<Importance>;
  track: Network<RelationKind>;
  told: Network<RelationKind>;
  worth: Network<Worth>;
  result: Network<Result>;
}

export const WEIGHTS_FOLDER: string = shippedPath('data/weights');

let shipped: Weights | undefined;

export function shippedWeights(): Weights {
  shipped ??= readWeights(WEIGHTS_FOLDER);
  return shipped;
}

export function readWeights(folder: string): Weights {
  const read = (name: keyof Weights) => JSON.parse(readFileSync(join(folder, `${name}.json`), 'utf8'));

  function network<Outcome extends string>(name: keyof Weights): Network<Outcome> {
    const { words, ...layers } = read(name);
    return { ...layers, words: new Map(words) };
  }

  return {
    vocabulary: new Set(read('vocabulary')),
    kind: network('kind'),
    importance: network('importance'),
    track: network('track'),
    told: network('told'),
    worth: network('worth'),
    result: network('result'),
  };
}
