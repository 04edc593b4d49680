import { mkdir, readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { Settings } from '../config/schema.ts';
import { modelOptionsFor, type Services } from '../cycle/services.ts';
import { digest } from '../llm/model.ts';
import type { ChainOptions } from '../llm/options.ts';
import { InputError, messageOf } from '../runtime/errors.ts';

/** Of the default budget, this leaves 160 calls: enough for a day's 48 posts. */
const SHARE_BESIDE_A_LIVE_BOT = 0.6;

/** The bot's own models and budget, with replies kept on disk unless `cache` is false. */
export async function cachingModelOptions(services: Services, cache: boolean): Promise<ChainOptions> {
  const options = await modelOptionsFor(services);
  const budget = { ...options.budget, usableShare: services.account ? SHARE_BESIDE_A_LIVE_BOT : 1 };
  return { ...options, budget, cache: cache ? await openReplyCache(services.settings) : undefined };
}

/** A file for each reply. One that is missing or damaged is asked for again. */
async function openReplyCache({ stateDir, geminiBaseUrl, openaiBaseUrl }: Settings): Promise<ChainOptions['cache']> {
  const folder = join(stateDir, 'reply-cache');
  // Two endpoints may serve different models under one name.
  const pathOf = (key: string) => join(folder, `${digest([geminiBaseUrl, openaiBaseUrl], key)}.json`);
  function refuse(error: unknown): never {
    throw new InputError(`Cannot keep replies in ${folder}: ${messageOf(error)}. Mend that, or add --no-cache.`);
  }

  await mkdir(folder, { recursive: true, mode: 0o700 }).catch(refuse);
  return {
    get: (key) => readFile(pathOf(key), 'utf8').catch(() => undefined),
    set: (key, value) => writeFile(pathOf(key), value).catch(refuse),
  };
}
