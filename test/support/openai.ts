import { listen } from './listen.ts';
import { COMMON_FAULTS, countTokens, createScript, replyText, respond, subschemas, taskOf } from './model-answers.ts';

const FIELDS = [
  'model',
  'messages',
  'max_tokens',
  'max_completion_tokens',
  'response_format',
  'reasoning_effort',
  'temperature',
];

function failure(status, message, code = null, headers = {}) {
  return { status, headers, body: { error: { message, type: 'api_error', code } } };
}

/** OpenRouter's form. An error that comes once the model has started is sent with HTTP 200. */
function routed(status, code, message, metadata = undefined) {
  return { status, body: { error: { code, message, metadata } } };
}

/** Groq checks a reply's JSON itself, and quotes the reply in its error. */
function unparsed(failed_generation) {
  const message = "Failed to generate JSON. Please adjust your prompt. See 'failed_generation' for more details.";
  return { status: 400, body: { error: { message, code: 'json_validate_failed', failed_generation } } };
}

const FAULTS = {
  ...COMMON_FAULTS,
  'no-credit': failure(429, 'You exceeded your current quota.', 'insufficient_quota'),
  'minute-quota': failure(429, 'Rate limit reached.', 'rate_limit_exceeded', { 'retry-after': '7' }),
  overloaded: failure(503, 'server busy, please try again'),
  'only-thinking': { text: '', finishReason: 'length' },
  filtered: { text: '', finishReason: 'content_filter' },
  'late-outage': routed(200, 502, 'Provider returned error', { raw: 'upstream closed the connection' }),
  'late-rate-limit': routed(200, 429, 'Rate limit exceeded'),
  'late-no-credit': routed(200, 402, 'Insufficient credits'),
  'error-in-choice': {
    status: 200,
    body: { choices: [{ message: { content: '{' }, finish_reason: 'error', error: { code: 502, message: 'Lost' } }] },
  },
  moderated: routed(403, 403, 'Your input was refused', { reasons: ['violence'], flagged_input: 'Troops shell…' }),
  'key-limit': routed(403, 403, 'Key limit exceeded'),
  'json-rejected': unparsed('{"summary": "Sea temperature flagged as a record'),
  'json-cut-short': unparsed('max completion tokens reached before generating a valid document'),
  'inline-thinking': { rewrite: (text) => `<think>Perhaps {"draft": 1}.</think>\n${text}` },
};

function objection(body, flavour, { thinking, room }) {
  const effort = body.reasoning_effort;
  if (flavour === 'ollama' && !thinking && effort && effort !== 'none')
    return `"${body.model}" does not support thinking`;
  if (flavour === 'terse' && (effort || 'temperature' in body)) return 'Invalid request.';
  if (flavour === 'vllm' && body.max_tokens > room) return "This model's maximum context length is exceeded.";
  if (flavour === 'vllm' && effort === 'none') return "Input should be 'low', 'medium' or 'high'";
  const format = body.response_format;
  if (flavour === 'json-only' && format?.type === 'json_schema') return 'This response_format type is unavailable.';
  if (flavour !== 'openai') return undefined;
  const unknown = Object.keys(body).find((name) => !FIELDS.includes(name));
  if (unknown) return `Unrecognized request argument supplied: ${unknown}`;
  if ('max_tokens' in body) return "Unsupported parameter: 'max_tokens'. Use 'max_completion_tokens' instead.";
  if ('temperature' in body) return "Unsupported value: 'temperature'. Only the default (1) value is supported.";
  const isLoose = ({ properties, required, additionalProperties }) =>
    properties && (additionalProperties !== false || Object.keys(properties).some((name) => !required?.includes(name)));
  if (format?.json_schema?.strict && subschemas(format.json_schema.schema).some(isLoose)) {
    return 'Invalid schema: every property must be required, and additionalProperties false.';
  }
  return undefined;
}

/**
 * An OpenAI-compatible server on loopback, scripted like `startGemini`. Its `flavour` is 'ollama', which silently cuts
 * an over-long prompt and marks the call `wasCut`; 'openai', which is strict; 'json-only', which takes no schema;
 * 'vllm', which refuses a cap beyond its context; or 'terse', which refuses optional fields without naming them.
 * `thinking` gives the tokens that the model spends before it answers, by effort, with `usual` for any other.
 * It is false for a model that cannot think.
 */
export async function startOpenai({
  key,
  answer,
  models = ['llama3.2'],
  contextTokens = 4096,
  flavour = 'ollama',
  thinking = { usual: 0 },
} = {}) {
  const calls = [];
  const script = createScript(FAULTS);

  async function replyTo(request, body, call) {
    const given = request.headers.authorization?.replace('Bearer ', '');
    if (key !== undefined && given !== key)
      return failure(401, `Incorrect API key provided: ${given}`, 'invalid_api_key');
    if (!models.includes(call.model)) return failure(404, `model "${call.model}" not found, try pulling it first`);
    const objected = objection(body, flavour, { thinking, room: contextTokens - call.inputTokens });
    if (objected) return failure(400, objected);
    if (call.wasCut && flavour !== 'ollama') return failure(400, 'Too many tokens.', 'context_length_exceeded');

    const cap = Math.min(body.max_tokens ?? body.max_completion_tokens, contextTokens - call.inputTokens);
    const thought = thinking ? (thinking[body.reasoning_effort] ?? thinking.usual) : 0;
    const fault = thought > 0 && thought >= cap ? FAULTS['only-thinking'] : script.next(call);
    if (fault.hang || fault.drop || fault.status) return fault;
    const content = fault.text ?? (fault.rewrite ?? String)(await replyText(answer, call));
    const message = { role: 'assistant', content, reasoning: 'Weighing it up.', refusal: fault.refusal };
    return {
      body: {
        model: call.model,
        choices: [{ index: 0, message, finish_reason: fault.finishReason ?? 'stop' }],
        usage: { prompt_tokens: call.inputTokens, completion_tokens: Math.min(thought, cap) + countTokens(content) },
      },
    };
  }

  const server = await listen(async (request, response, bytes) => {
    if (request.method !== 'POST' || request.url !== '/v1/chat/completions') {
      return respond(response, { status: 404, body: '404 page not found' });
    }
    const body = JSON.parse(bytes.toString());
    const whole = body.messages.map(({ content }) => content).join('\n');
    const wasCut = countTokens(whole) > contextTokens;
    const prompt = wasCut ? whole.slice(-Math.floor((whole.length * contextTokens) / countTokens(whole))) : whole;
    const schema = body.response_format?.json_schema?.schema;
    const call = {
      model: body.model,
      task: taskOf(schema),
      prompt,
      schema,
      inputTokens: countTokens(prompt),
      wasCut,
      body,
    };
    calls.push(call);
    respond(response, await replyTo(request, body, call));
  });
  return { url: `${server.url}/v1`, calls, script: script.add, close: server.close };
}
