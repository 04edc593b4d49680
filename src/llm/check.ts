import { z } from 'zod';
import { silentLog } from '../runtime/log.ts';
import { sumOf } from '../runtime/sum.ts';
import { askModel, type Question } from './ask-model.ts';
import type { ModelCall } from './call.ts';
import type { Fault } from './fault.ts';
import { type Generation, OPENAI_PREFIX } from './model.ts';
import { clearCooldowns } from './model-cooldowns.ts';
import { type ChainOptions, modelNamed } from './options.ts';
import { priceCaveat, priceOf } from './prices.ts';

interface ModelCheck {
  model: string;
  ok: boolean;
  detail: string;
  fix?: string;
}

/** An invented story. A model that thinks at length, or cannot keep to a format, passes any simpler test. */
const PROMPT = `You write for a news account. Sum up the article in one or two sentences of at most 260 characters.
Say who did what, keep every name and figure as the article has it, and add nothing. Then choose one hashtag.

<article>
Publisher: Kestria Courier
Headline: Orrin council closes river bridge after inspectors find cracks
Text: Orrin town council closed the Mill Street bridge on Tuesday after inspectors found cracks in two of its five piers. \
About 14,000 vehicles cross it each day, and will be sent over the ring road, 9 km to the north. The council's engineer, \
Dalia Verhoek, said that repairs would take at least four months and cost about 3.2 million crowns. She denied that last \
spring's flood was the cause, although a report in June had warned of scouring. Shopkeepers on the east bank have asked \
for a ferry, which the council will debate next week. A footbridge 300 metres downstream stays open.
</article>`;

const QUESTION: Question<{ summary: string; tag: string }> = {
  task: 'check',
  prompt: () => PROMPT,
  schema: z.object({
    summary: z.string().trim().min(1).describe('The text of the post, without hashtags or links'),
    tag: z.string().catch('').describe('One hashtag, without # or spaces'),
  }),
};

const NEEDS_JSON = 'Use a model that can answer in JSON.';

/** Has each model write a post as a cycle would, whatever is remembered about it and whatever is left of the budget. */
export async function checkModels(options: ChainOptions): Promise<ModelCheck[]> {
  const checks: ModelCheck[] = [];
  for (const name of new Set(options.models)) checks.push({ model: name, ...(await checkModel(name, options)) });
  return checks;
}

async function checkModel(name: string, options: ChainOptions): Promise<Omit<ModelCheck, 'model'>> {
  const model = modelNamed(name, options);
  if (!model) {
    return name.startsWith(OPENAI_PREFIX)
      ? {
          ok: false,
          detail: 'no endpoint is set',
          fix: 'Set SKYDESK_OPENAI_BASE_URL, such as http://localhost:11434/v1 for Ollama.',
        }
      : { ok: false, detail: 'no API key is set', fix: 'Set GEMINI_API_KEY.' };
  }

  const calls: ModelCall[] = [];
  let servedBy = model.name;
  const openGate = {
    refusal: async () => undefined,
    async learn(_model: unknown, generation: Generation) {
      servedBy = generation.servedBy;
    },
  };
  const quietly = { ...options, cache: undefined, log: silentLog };
  const outcome = await askModel(model, QUESTION, { options: quietly, gate: openGate, calls, notes: [] });
  if (outcome.kind !== 'answered') return { ok: false, detail: outcome.reason, fix: fixFor(outcome) };

  await clearCooldowns(options.store, model);
  const answered = [
    `answered in ${sumOf(calls, (call) => call.durationMs)} ms`,
    ...(servedBy === model.name ? [] : [`served by ${servedBy}`]),
    ...calls.flatMap(({ error }) => (error ? [`at the second try, because ${error}`] : [])),
  ].join(', ');
  const caveat = priceCaveat(servedBy, priceOf(options.prices, servedBy, options.clock()));
  return { ok: true, detail: caveat ? `${answered}. ${caveat}` : answered };
}

function fixFor(fault: Fault): string {
  if ('fix' in fault && fault.fix) return fault.fix;
  if (fault.kind === 'blocked' || fault.kind === 'not-asked') return 'Use another model.';
  return fault.kind === 'busy' ? 'Try again in a minute.' : NEEDS_JSON;
}
