// What the mock models say. These are fixed rules that keep a cycle moving, and no measure of any model's quality.

/** Independent of the product's estimate: a token for four bytes of ASCII, two of Cyrillic, or one ideograph. */
export function countTokens(text) {
  const cost = (character) => [0.25, 0.5, 1, 2][Buffer.byteLength(character) - 1];
  return Math.ceil([...text].reduce((sum, character) => sum + cost(character), 0));
}

export function taskOf(schema) {
  const fields = { ranking: 'select', verdict: 'compare', summary: 'write', supported: 'verify' };
  return fields[Object.keys(schema?.properties ?? {}).find((name) => name in fields)] ?? 'check';
}

/** The rows of a delimited block in a prompt, each as its `id` and whole `line`. */
export function rowsOf(prompt, tag) {
  const rows = prompt.split(`<${tag}>\n`)[1]?.split(`\n</${tag}>`)[0].split('\n') ?? [];
  return rows.filter((line) => line !== '(none)').map((line) => ({ id: line.split(' | ')[0], line }));
}

const DEFAULT_ANSWERS = {
  select({ prompt, schema }) {
    const outlets = ({ line }) => Number(line.match(/(\d+) outlets?/)[1]);
    const [topic] = schema.properties.ranking.items.properties.topic.enum;
    const ranked = rowsOf(prompt, 'candidates').sort((a, b) => outlets(b) - outlets(a));
    return {
      ranking: ranked
        .slice(0, 5)
        .map(({ id }) => ({ id, reason: 'widely reported', topic, tone: 'neutral', major: false })),
    };
  },
  compare: { reason: 'another event', verdict: 'different', postId: 'none' },
  write({ prompt }) {
    const [, headline = '', text = ''] = rowsOf(prompt, 'article').map(({ line }) => line.replace(/^\w+: ?/, ''));
    const [first] = new Intl.Segmenter('en', { granularity: 'sentence' }).segment(text);
    const summary = first && first.segment.length <= 260 ? first.segment.trim() : headline;
    return { summary, tag: headline.match(/\p{L}{4,20}/u)?.[0] ?? 'World' };
  },
  verify: { problems: [], supported: true },
  check: { ok: true },
};

/**
 * `answer` is a function of the call, or an object with a value or function for some of select, compare, write and
 * verify. Wherever it gives undefined, the default answers. A string is sent as it is.
 */
export async function replyText(answer, call) {
  const resolve = (given) => (typeof given === 'function' ? given(call) : given);
  const value =
    (await resolve(typeof answer === 'function' ? answer : answer?.[call.task])) ?? resolve(DEFAULT_ANSWERS[call.task]);
  return typeof value === 'string' ? value : JSON.stringify(value);
}

/** Faults in the order to be met. One with `model` or `task` waits for such a call; `times` may be Infinity. */
export function createScript(named) {
  const queue = [];
  return {
    add(...faults) {
      for (const given of faults) {
        const { fault, ...rest } = typeof given === 'string' ? { fault: given } : given;
        if (fault !== undefined && !(fault in named)) throw new Error(`The mock has no fault named ${fault}`);
        queue.push({ times: 1, ...named[fault], ...rest });
      }
    },
    next({ model, task }) {
      const fault = queue.find(
        (each) => each.times > 0 && (each.model ?? model) === model && (each.task ?? task) === task,
      );
      if (fault) fault.times--;
      return fault ?? {};
    },
  };
}

/** Faults that any model server can have. */
export const COMMON_FAULTS = {
  ok: {},
  hang: { hang: true },
  drop: { drop: true },
  'html-page': { status: 200, body: '<html><body>Sign in to the network</body></html>' },
  'bad-gateway': { status: 502, body: '<html><body>Bad Gateway</body></html>' },
  'broken-json': { rewrite: (text) => text.slice(0, -1 - Math.floor(text.length / 3)).replaceAll('}', '') },
  'fenced-json': { rewrite: (text) => `Here it is:\n\`\`\`json\n${text}\n\`\`\`` },
  'unknown-id': { rewrite: (text) => text.replace(/"id":"\w+"/, '"id":"s9999"') },
};

export function respond(response, { hang, drop, status = 200, headers, body }) {
  if (hang) return;
  if (drop) return response.destroy();
  const isPage = typeof body === 'string';
  response.writeHead(status, { 'content-type': isPage ? 'text/html' : 'application/json', ...headers });
  response.end(isPage ? body : JSON.stringify(body));
}

export function subschemas(schema) {
  const children = [
    ...Object.values(schema.properties ?? {}),
    ...(schema.anyOf ?? []),
    ...(schema.items ? [schema.items] : []),
  ];
  return [schema, ...children.flatMap(subschemas)];
}
