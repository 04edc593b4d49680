import { requireAccount } from '../cycle/services.ts';
import { retract } from '../publish/retract.ts';
import { decide } from './drafts.ts';
import { namedPost } from './history.ts';
import type { Invocation } from './invocation.ts';

export function retractPost(call: Invocation, linkOrId: string): Promise<number> {
  return decide(call, async (services) => {
    requireAccount(services);
    return retract(services, (await namedPost(services.store, linkOrId)).id);
  });
}
