import type { previewLink } from '../app/post-link.ts';
import type { Addition } from '../collect/own-list.ts';
import type { Configuration, SettingSources } from '../config/load.ts';
import type { PromptName } from '../editor/prompts.ts';
import type { FeedAddress } from '../store/feeds.ts';

/**
 * What the desk has done elsewhere, because a heavy page or a backtest would stall its one thread.
 * Inputs and results are plain data, so that they can pass between processes.
 */
export interface Jobs {
  addSource: { input: SourceRequest; result: Addition };
  previewLink: { input: string; result: Awaited<ReturnType<typeof previewLink>> };
  tryPrompt: { input: TrialRequest; result: TrialResult };
}

interface SourceRequest {
  settingSources: SettingSources;
  /** A home page, a feed or a search phrase. */
  written: string;
  topic: string | undefined;
  onBeat: boolean | undefined;
  withoutShipped: boolean;
  addresses: Map<string, FeedAddress>;
}

export interface TrialRequest {
  name: PromptName;
  text: string;
}

export interface TrialPost {
  at: number;
  title: string;
  url: string | null;
  /** Why it was chosen or, for a writing prompt, the post's text. */
  words: string;
}

export interface TrialResult {
  saved: TrialPost[];
  edited: TrialPost[];
  /** False when nothing in that past called for the prompt. */
  wasUsed: boolean;
  usage: { calls: number; costUsd: number };
  /** Why the built-in editor stood in for the model, if it ever did. The comparison is then unsound. */
  fellBack: string | undefined;
}

export type RunJob = <Name extends keyof Jobs>(
  name: Name,
  input: Jobs[Name]['input'],
  context: Configuration & { signal: AbortSignal },
) => Promise<Jobs[Name]['result']>;
