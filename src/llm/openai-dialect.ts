import type { ServerError } from './openai-faults.ts';

/** What "compatible" servers disagree on. A model starts each run with the first dialect, and learns from replies. */
export interface Dialect {
  /** Ollama reads only max_tokens, and OpenAI's reasoning models reject it. */
  capField: 'max_tokens' | 'max_completion_tokens';
  /** How long a reply may be: a share of the context, the most that we ever allow, or all that the prompt leaves. */
  cap: 'share' | 'most' | 'rest';
  takesSchema: boolean;
  /** Unless told otherwise, Ollama lets a model think at length. */
  effort: 'low' | 'none' | undefined;
  /** Unless given one, Ollama sets the temperature to 1. OpenAI's reasoning models take none. */
  takesTemperature: boolean;
}

export const FIRST_DIALECT: Dialect = {
  capField: 'max_tokens',
  cap: 'share',
  takesSchema: true,
  effort: 'low',
  takesTemperature: true,
};

const REJECTION_STATUSES = new Set([400, 413, 422]);

/** Thinking has used up the cap. Many of Ollama's models think as long on "low" as on "high", and stop only on "none". */
export function afterCutShort(dialect: Dialect): Dialect {
  return dialect.cap === 'share' ? { ...dialect, cap: 'most', effort: dialect.effort && 'none' } : dialect;
}

/** The dialect to try after an error, if another may help. Each step gives something up, so the steps come to an end. */
export function afterRejection(dialect: Dialect, { status, topic, words }: ServerError): Dialect | undefined {
  if (!REJECTION_STATUSES.has(status) || (topic && topic !== 'too-long')) return undefined;
  const { capField, cap, takesSchema, effort, takesTemperature } = dialect;
  if (cap === 'most' && (topic === 'too-long' || /tokens/i.test(words))) return { ...dialect, cap: 'rest' };
  if (topic === 'too-long') return undefined;
  if (capField === 'max_tokens' && words.includes('max_completion_tokens')) {
    return { ...dialect, capField: 'max_completion_tokens' };
  }
  if (takesSchema && /response_format|json_schema/.test(words)) return { ...dialect, takesSchema: false };
  if (takesTemperature && /temperature/i.test(words)) return { ...dialect, takesTemperature: false };
  if (effort === 'none') return { ...dialect, effort: 'low' };
  // Servers word a refusal of the effort in many ways, and some do not say which field they dislike.
  if (effort) return { ...dialect, effort: undefined };
  return takesTemperature ? { ...dialect, takesTemperature: false } : undefined;
}
