import { z } from 'zod';
import { parseJson } from '../text/json.ts';
import { estimateTokens } from './tokens.ts';

export type JsonSchema = z.core.JSONSchema.BaseSchema;

/** Those of Gemini's honoured keywords that a reply's format needs. Lengths and patterns are checked locally. */
const SENT_KEYWORDS = new Set(
  'type description enum items minItems maxItems minimum maximum anyOf properties required additionalProperties'.split(
    ' ',
  ),
);

const MAX_PROBLEM_CHARACTERS = 200;

/** The format to ask for. Every field is asked for, as OpenAI's strict mode demands, even if its absence is forgiven. */
export function jsonSchemaOf(schema: z.ZodType): JsonSchema {
  const { $schema: _dialect, ...format } = z.toJSONSchema(schema, {
    override({ jsonSchema }) {
      for (const keyword of Object.keys(jsonSchema)) if (!SENT_KEYWORDS.has(keyword)) delete jsonSchema[keyword];
      if (jsonSchema.properties) jsonSchema.required = Object.keys(jsonSchema.properties);
    },
  });
  return format;
}

/** A schema is billed as input, and takes up context. */
export function schemaTokens(schema: z.ZodType): number {
  return estimateTokens(JSON.stringify(jsonSchemaOf(schema)));
}

/** Reads a model's text as the schema's value. Wrapping, such as a code fence, is mended here without another call. */
export function readReply<T>(text: string, schema: z.ZodType<T>): { value: T } | { problem: string } {
  if (text.trim() === '') return { problem: 'the reply had no text' };
  const json = parseJson(text) ?? parseJson(unwrapped(text));
  if (json === undefined) return { problem: 'the reply was not valid JSON' };
  const parsed = schema.safeParse(json);
  if (parsed.success) return { value: parsed.data };
  const issues = parsed.error.issues.map(({ path, message }) => `${path.join('.') || 'reply'}: ${message}`);
  return { problem: `the reply did not fit the schema (${issues.join('; ').slice(0, MAX_PROBLEM_CHARACTERS)})` };
}

function unwrapped(text: string): string {
  // Some servers leave a model's reasoning, with its draft objects, before the answer.
  const answer = text.split('</think>').at(-1) ?? '';
  return answer.slice(answer.indexOf('{'), answer.lastIndexOf('}') + 1);
}
