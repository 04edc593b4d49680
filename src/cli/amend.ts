import { correctPost, replacePost } from '../app/amend.ts';
import { requireAccount } from '../cycle/services.ts';
import { decide } from './drafts.ts';
import { namedPost } from './history.ts';
import type { Invocation } from './invocation.ts';

export function correct(call: Invocation, linkOrId: string, text: string): Promise<number> {
  return amend(call, correctPost, linkOrId, text);
}

export function replace(call: Invocation, linkOrId: string, text: string): Promise<number> {
  return amend(call, replacePost, linkOrId, text);
}

function amend(call: Invocation, act: typeof correctPost, linkOrId: string, text: string): Promise<number> {
  return decide(call, async (services) => {
    requireAccount(services);
    return act(services, (await namedPost(services.store, linkOrId)).id, text);
  });
}
