import { createHash } from 'node:crypto';
import type { Fault } from './fault.ts';
import type { JsonSchema } from './reply.ts';

/** Marks a name in the chain as a model of the OpenAI-compatible endpoint. Any other name is Gemini's. */
export const OPENAI_PREFIX = 'openai:';

/** Far more than any reply needs, because thinking spends it too and a low cap yields no text at all. */
export const MAX_OUTPUT_TOKENS = 8192;

export interface Generation {
  text: string;
  inputTokens: number;
  outputTokens: number;
  /** The model to price: Google reroutes retired names and aliases, and bills for the model that served. */
  servedBy: string;
  fault?: Fault;
}

export interface Model {
  name: string;
  /** A hash of the address and key, so that a fault remembered for one key does not hold back another. */
  service: string;
  /** Room for a prompt and its reply schema together. */
  maxInputTokens: number;
  /** Any reply, even an HTTP error, is a Generation. It throws when no reply arrives or it cannot be read. */
  generate(request: { prompt: string; schema: JsonSchema; signal: AbortSignal }): Promise<Generation>;
}

export function failedGeneration(model: string, fault: Fault): Generation {
  return { text: '', inputTokens: 0, outputTokens: 0, servedBy: model, fault };
}

export function digest(...parts: unknown[]): string {
  return createHash('sha256').update(JSON.stringify(parts)).digest('hex').slice(0, 32);
}
