import { z } from 'zod';
import type { Fault } from './fault.ts';
import { clearHolds } from './holds.ts';
import { OPENAI_PREFIX } from './model.ts';
import { type ChainOptions, modelNamed } from './options.ts';
import { priceCaveat, priceOf } from './prices.ts';
import { jsonSchemaOf, readReply } from './reply.ts';
import { send } from './send.ts';

interface ModelCheck {
  model: string;
  ok: boolean;
  detail: string;
  fix?: string;
}

const PROMPT = 'This is a connection test. Reply with the JSON object {"ok": true}.';
const NEEDS_JSON = 'Use a model that can answer in JSON.';

/** One tiny real call to each model, whatever is remembered about it and whatever is left of the budget. */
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

  const schema = z.object({ ok: z.boolean() });
  const { fault, text, servedBy, durationMs } = await send(
    model,
    { prompt: PROMPT, schema: jsonSchemaOf(schema) },
    options,
  );
  if (fault) return { ok: false, detail: fault.reason, fix: fixFor(fault) };
  const reply = readReply(text, schema);
  if ('problem' in reply) return { ok: false, detail: reply.problem, fix: NEEDS_JSON };

  await clearHolds(options.store, model);
  const answered = `answered in ${durationMs} ms${servedBy === model.name ? '' : `, served by ${servedBy}`}`;
  const caveat = priceCaveat(servedBy, priceOf(options.prices, servedBy, options.clock()));
  return { ok: true, detail: caveat ? `${answered}. ${caveat}` : answered };
}

function fixFor(fault: Fault): string {
  if ('fix' in fault) return fault.fix;
  return fault.kind === 'busy' ? 'Try again in a minute.' : NEEDS_JSON;
}
