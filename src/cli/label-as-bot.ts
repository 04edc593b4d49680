import { requireAccount } from '../cycle/services.ts';
import { labelAsBot } from '../publish/bluesky/profile.ts';
import { EXIT_DONE } from './exit-codes.ts';
import type { Invocation } from './invocation.ts';
import { usingServices } from './using-services.ts';

export function labelProfile(call: Invocation): Promise<number> {
  return usingServices(call, async (services) => {
    const account = requireAccount(services);
    const result = await labelAsBot(account);
    call.print({ result }, `${account.handle} is ${result === 'labelled' ? 'now' : 'already'} labelled as a bot.`);
    return EXIT_DONE;
  });
}
