import { setPaused } from '../cycle/pace.ts';
import { EXIT_DONE } from './exit-codes.ts';
import type { Invocation } from './invocation.ts';
import { usingServices } from './using-services.ts';

export function pause(call: Invocation): Promise<number> {
  return switchTo(call, true, 'Paused. Nothing is posted until `skydesk resume`.');
}

export function resume(call: Invocation): Promise<number> {
  return switchTo(call, false, 'Resumed.');
}

function switchTo(call: Invocation, paused: boolean, message: string): Promise<number> {
  return usingServices(call, async ({ store }) => {
    await setPaused(store, paused);
    call.print({ paused }, message);
    return EXIT_DONE;
  });
}
