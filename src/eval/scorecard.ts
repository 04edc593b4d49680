import { type ModelCall, totalUsage, type Usage } from '../llm/call.ts';
import { type Interval, intervalOf } from './intervals.ts';
import { type Measures, pooled } from './measures.ts';
import type { Result } from './run.ts';

/** Calls, tokens and dollars are what this run spent. Replies from the cache are counted apart. */
export interface Spending extends Usage {
  cached: Omit<Usage, 'costUsd'>;
}

export interface Figure {
  value: number;
  interval: Interval | null;
}

export interface StageScore {
  stage: string;
  /** How many cases the stage decided. */
  cases: number;
  /** Without those that no case counts towards. */
  figures: Record<string, Figure>;
  usage: Spending;
}

export interface Scorecard {
  metrics: StageScore[];
  usage: Spending;
  /** How many cases each model answered. */
  answeredBy: Record<string, number>;
  /** How many cases no model answered. */
  fellBack: number;
  /** Each also has its suite's details. */
  cases: Pick<Result, 'id' | 'expected' | 'answer' | 'isRight' | 'fellBack'>[];
}

export function scorecardOf(results: Result[]): Scorecard {
  const answeredBy: Record<string, number> = {};
  for (const model of results.flatMap((result) => result.answeredBy)) answeredBy[model] = (answeredBy[model] ?? 0) + 1;
  return {
    metrics: keysOf(results.map(({ stages }) => stages))
      .map((stage) => scoreStage(stage, results))
      .filter(({ cases, usage }) => cases + usage.calls + usage.cached.calls > 0),
    usage: spendingOf(results.flatMap(({ calls }) => calls)),
    answeredBy,
    fellBack: results.filter(({ fellBack }) => fellBack !== undefined).length,
    cases: results.map(({ id, details, expected, answer, isRight, fellBack }) => ({
      id,
      ...details,
      expected,
      answer,
      isRight,
      fellBack,
    })),
  };
}

function scoreStage(stage: string, results: Result[]): StageScore {
  const decided = results.map(({ stages }) => stages[stage]?.measures).filter((measures) => measures !== undefined);
  const usage = spendingOf(results.flatMap(({ stages }) => stages[stage]?.calls ?? []));
  return { stage, cases: decided.length, figures: figuresOf(decided), usage };
}

function figuresOf(decided: Measures[]): Record<string, Figure> {
  const figures: Record<string, Figure> = {};
  for (const measure of keysOf(decided)) {
    const ratios = decided.flatMap((measures) => measures[measure] ?? []);
    const value = pooled(ratios);
    if (value !== null) figures[measure] = { value, interval: intervalOf(measure, ratios) };
  }
  return figures;
}

export function spendingOf(calls: ModelCall[]): Spending {
  const { costUsd: _, ...cached } = totalUsage(calls.filter((call) => call.cached));
  return { ...totalUsage(calls.filter((call) => !call.cached)), cached };
}

/** In order of first appearance. */
export function keysOf(records: object[]): string[] {
  return [...new Set(records.flatMap((record) => Object.keys(record)))];
}
