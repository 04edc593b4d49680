import type { Settings } from '../config/schema.ts';
import { createEditor } from '../editor/create.ts';
import { BUILT_IN, type Editor } from '../editor/editor.ts';
import type { Prompts } from '../editor/prompts.ts';
import { OPENAI_PREFIX } from '../llm/model.ts';
import type { ChainOptions } from '../llm/options.ts';
import { createPatientChains, type PatientChain } from './patient-chain.ts';

/** An editor under test: a set of prompts, and the models that get them. */
export interface Contender {
  /** Its models, or `built-in`. */
  name: string;
  sit(): Sitting;
}

/** A contender at one case. A chain gives up on a model that fails, so no two cases share one. */
export interface Sitting {
  editor: Editor;
  /** The editor that would work with no model. */
  builtIn: Editor;
  prompts: Prompts;
  chain: PatientChain | undefined;
}

interface ContenderOptions {
  prompts: Prompts;
  topics: string[];
  settings: Pick<Settings, 'verifyPosts' | 'defaultTag'>;
  /** Undefined for the built-in editor. */
  models: ChainOptions | undefined;
}

export function createContender({ prompts, topics, settings, models }: ContenderOptions): Contender {
  const options = { ...settings, prompts, topics, whenModelsFail: 'built-in' } as const;
  const builtIn = createEditor({ ...options, chain: undefined });
  const newChain = models?.models.length ? createPatientChains(models) : undefined;
  return {
    name: models?.models.join(', ') || BUILT_IN,
    sit() {
      const chain = newChain?.();
      return { editor: chain ? createEditor({ ...options, chain }) : builtIn, builtIn, prompts, chain };
    },
  };
}

/** The models whose service is set up. This needs no store, which a run without models never opens. */
export function usableModels(names: string[], { geminiApiKey, openaiBaseUrl }: Settings): string[] {
  return [...new Set(names)].filter((name) => (name.startsWith(OPENAI_PREFIX) ? openaiBaseUrl : geminiApiKey));
}
