import { listen } from './listen.ts';
import { COMMON_FAULTS, countTokens, createScript, replyText, respond, subschemas, taskOf } from './model-answers.ts';

const LOW_UP = ['LOW', 'MEDIUM', 'HIGH'];
const THINKING_LEVELS = {
  'gemini-2.5-flash-lite': [],
  'gemini-3.1-flash-lite': ['MINIMAL', ...LOW_UP],
  'gemini-3.5-flash-lite': ['MINIMAL', ...LOW_UP],
  'gemini-3.6-flash': ['MINIMAL', ...LOW_UP],
  'gemini-3.8-flash': LOW_UP,
  'gemini-3.1-pro-preview': LOW_UP,
  'gemini-4-hydrogen': [...LOW_UP, 'XHIGH'],
  'gemini-4-neon': [...LOW_UP, 'XHIGH'],
  'gemini-4-argon': LOW_UP,
  'gemini-4-carbon': LOW_UP,
  'gemma-4-31b-it': ['MINIMAL', 'HIGH'],
};
const REROUTED = {
  'gemini-3.5-flash': 'gemini-3.6-flash',
  'gemini-3.7-flash': 'gemini-3.8-flash',
  'gemini-flash-latest': 'gemini-3.8-flash',
};

const BODY_FIELDS = ['contents', 'systemInstruction', 'generationConfig', 'safetySettings'];
// Stricter than the live service, which ignores deprecated sampling fields and schema keywords that it does not honour.
const CONFIG_FIELDS = ['maxOutputTokens', 'responseMimeType', 'responseJsonSchema', 'thinkingConfig'];
const KEYWORDS = `type format title description enum items prefixItems minItems maxItems minimum maximum anyOf oneOf
  properties additionalProperties required $id $defs $ref $anchor propertyOrdering`.split(/\s+/);

export const THOUGHT_TOKENS = 120;

function failure(code, status, message, ...details) {
  const typed = details.map(([type, fields]) => ({ '@type': `type.googleapis.com/google.rpc.${type}`, ...fields }));
  return { status: code, body: { error: { code, message, status, ...(typed.length > 0 && { details: typed }) } } };
}

/** A 429. Either detail may be missing from a real one. */
export function quotaFailure({ per, retryDelay, limit = 20 } = {}) {
  const details = [
    per && ['QuotaFailure', { violations: [{ quotaId: `GenerateRequestsPer${per}PerProjectPerModel-FreeTier` }] }],
    retryDelay && ['RetryInfo', { retryDelay }],
  ];
  return failure(
    429,
    'RESOURCE_EXHAUSTED',
    `You exceeded your current quota, limit: ${limit}`,
    ...details.filter(Boolean),
  );
}

const FAULTS = {
  ...COMMON_FAULTS,
  'bad-key': failure(400, 'INVALID_ARGUMENT', 'API key not valid.', ['ErrorInfo', { reason: 'API_KEY_INVALID' }]),
  'truncated-key': failure(401, 'UNAUTHENTICATED', 'Request had invalid authentication credentials.', [
    'ErrorInfo',
    { reason: 'ACCESS_TOKEN_TYPE_UNSUPPORTED' },
  ]),
  'blocked-key': failure(403, 'PERMISSION_DENIED', 'Your API key was reported as leaked.'),
  'unknown-field': failure(400, 'INVALID_ARGUMENT', 'Invalid JSON payload received. Unknown name "example".'),
  region: failure(400, 'FAILED_PRECONDITION', 'The free tier is not available in your country.'),
  'no-credit': failure(402, 'RESOURCE_EXHAUSTED', 'Your prepayment credits are depleted.'),
  retired: failure(404, 'NOT_FOUND', 'This model is no longer available.'),
  'no-quota': quotaFailure({ per: 'Day', retryDelay: '9s', limit: 0 }),
  'daily-quota': quotaFailure({ per: 'Day', retryDelay: '17s' }),
  'minute-quota': quotaFailure({ per: 'Minute', retryDelay: '17s' }),
  overloaded: failure(503, 'UNAVAILABLE', 'This model is currently experiencing high demand.'),
  internal: failure(500, 'INTERNAL', 'An internal error has occurred.'),
  'blocked-prompt': { blockReason: 'PROHIBITED_CONTENT' },
  'only-thinking': { text: '', finishReason: 'MAX_TOKENS' },
};

function objection(body, levels) {
  const config = body.generationConfig ?? {};
  const { thinkingLevel, ...otherThinking } = config.thinkingConfig ?? {};
  const unknown = [
    ...Object.keys(body).filter((name) => !BODY_FIELDS.includes(name)),
    ...Object.keys(config).filter((name) => !CONFIG_FIELDS.includes(name)),
    ...Object.keys(otherThinking).filter((name) => name !== 'includeThoughts'),
    ...subschemas(config.responseJsonSchema ?? {})
      .flatMap(Object.keys)
      .filter((name) => !KEYWORDS.includes(name)),
  ];
  if (unknown.length > 0) return `Invalid JSON payload received. Unknown name "${unknown[0]}".`;
  if (thinkingLevel && !levels.includes(thinkingLevel)) return `Thinking level ${thinkingLevel} is not supported.`;
  if (config.responseJsonSchema && config.responseMimeType !== 'application/json')
    return 'A schema needs the JSON type.';
  if (body.contents?.at(-1)?.role !== 'user') return 'The last turn must be the user’s.';
  return undefined;
}

/**
 * A strict Gemini on loopback. See `replyText` for `answer`, and `createScript` for `script`, which takes the names in
 * FAULTS or objects with any of: fault, model, task, times, text, finishReason, blockReason, modelVersion, status, body.
 * `prohibit(words)` has every model block any prompt that holds those words, as Google's fixed filter does.
 */
export async function startGemini({ key, answer } = {}) {
  const calls = [];
  const prohibited = [];
  const script = createScript(FAULTS);

  async function replyTo(request, body, call) {
    if (key !== undefined && request.headers['x-goog-api-key'] !== key) {
      return FAULTS[request.headers['x-goog-api-key']?.startsWith('AQ.') ? 'truncated-key' : 'bad-key'];
    }
    const served = REROUTED[call.model] ?? call.model;
    if (!THINKING_LEVELS[served]) return failure(404, 'NOT_FOUND', `models/${call.model} is not found.`);
    const objected = objection(body, THINKING_LEVELS[served]);
    if (objected) return failure(400, 'INVALID_ARGUMENT', objected);

    const isProhibited = prohibited.some((words) => call.prompt.includes(words));
    const fault = isProhibited ? FAULTS['blocked-prompt'] : script.next(call);
    if (fault.hang || fault.drop || fault.status) return fault;
    const usageMetadata = { promptTokenCount: call.inputTokens };
    const modelVersion = fault.modelVersion ?? served;
    if (fault.blockReason)
      return { body: { promptFeedback: { blockReason: fault.blockReason }, usageMetadata, modelVersion } };

    const whole = fault.text ?? (fault.rewrite ?? String)(await replyText(answer, call));
    const isCut = THOUGHT_TOKENS + countTokens(whole) > (body.generationConfig?.maxOutputTokens ?? Infinity);
    const text = isCut ? '' : whole;
    const parts = [
      { text: 'Weighing {"draft": 1}', thought: true },
      { text: text.slice(0, 5) },
      { text: text.slice(5) },
    ];
    const finishReason = isCut ? 'MAX_TOKENS' : (fault.finishReason ?? 'STOP');
    return {
      body: {
        candidates: [{ content: { role: 'model', ...(text && { parts }) }, finishReason }],
        usageMetadata: {
          ...usageMetadata,
          thoughtsTokenCount: THOUGHT_TOKENS,
          ...(text && { candidatesTokenCount: countTokens(text) }),
        },
        modelVersion,
      },
    };
  }

  const server = await listen(async (request, response, bytes) => {
    const model = request.url.match(/^\/v1beta\/models\/([^/:]+):generateContent$/)?.[1];
    if (request.method !== 'POST' || !model) return respond(response, { status: 404, body: '<h1>Not Found</h1>' });
    const body = JSON.parse(bytes.toString());
    const prompt = (body.contents ?? []).flatMap(({ parts }) => parts.map(({ text }) => text)).join('\n');
    const schema = body.generationConfig?.responseJsonSchema;
    const inputTokens = countTokens(prompt + JSON.stringify(schema ?? ''));
    const call = { model, task: taskOf(schema), prompt, schema, inputTokens, body };
    calls.push(call);
    respond(response, await replyTo(request, body, call));
  });
  return {
    url: server.url,
    calls,
    script: script.add,
    prohibit: (words) => prohibited.push(words),
    close: server.close,
  };
}
