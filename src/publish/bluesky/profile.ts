import { z } from 'zod';
import type { BlueskyAccount } from './account.ts';
import { openRepo, type RepoRecord } from './repo.ts';

const PROFILES = 'app.bsky.actor.profile';
const PROFILE_KEY = 'self';
const BOT_LABEL = 'bot';

const selfLabels = z.object({ values: z.array(z.looseObject({ val: z.string() })) });

export async function isLabelledAsBot(account: BlueskyAccount): Promise<boolean> {
  const repo = await openRepo(account);
  return hasBotLabel(await repo.get(PROFILES, PROFILE_KEY));
}

/** Keeps the profile's other fields and labels. */
export async function labelAsBot(account: BlueskyAccount): Promise<'labelled' | 'already-labelled'> {
  const repo = await openRepo(account);
  const profile = await repo.get(PROFILES, PROFILE_KEY);
  if (hasBotLabel(profile)) return 'already-labelled';
  const labels = { $type: 'com.atproto.label.defs#selfLabels', values: [...labelsOf(profile), { val: BOT_LABEL }] };
  const labelled = { ...profile?.value, $type: PROFILES, labels };
  if (await repo.put(PROFILES, PROFILE_KEY, labelled, profile?.cid ?? null)) return 'labelled';
  throw new Error(`The profile of ${account.handle} was being edited at the same moment. Run this again.`);
}

function labelsOf(profile: RepoRecord | undefined): { val: string }[] {
  return selfLabels.safeParse(profile?.value.labels).data?.values ?? [];
}

function hasBotLabel(profile: RepoRecord | undefined): boolean {
  return labelsOf(profile).some(({ val }) => val === BOT_LABEL);
}
