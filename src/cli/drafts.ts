import { approveAndSend, restoreDraft, waitingDrafts } from '../app/approve.ts';
import { requireAccount, type Services } from '../cycle/services.ts';
import { editDraft, reject } from '../publish/approval.ts';
import type { Decision } from '../publish/decision.ts';
import { EXIT_DONE, EXIT_FAILED } from './exit-codes.ts';
import { describePost } from './history.ts';
import type { Invocation } from './invocation.ts';
import { usingServices } from './using-services.ts';

export function listDrafts(call: Invocation): Promise<number> {
  return usingServices(call, async (services) => {
    const { approval, timeZone } = services.settings;
    const drafts = await waitingDrafts(services);
    const none = approval
      ? 'No draft is waiting.'
      : 'No draft is waiting. To hold posts for approval, set SKYDESK_APPROVAL=true.';
    call.print(drafts, () => drafts.map((draft) => describePost(draft, timeZone)).join('\n\n') || none);
    return EXIT_DONE;
  });
}

export function edit(call: Invocation, id: string, text: string): Promise<number> {
  return decide(call, ({ store }) => editDraft(store, id, text));
}

export function approveDraft(call: Invocation, id: string, { text }: { text?: string }): Promise<number> {
  return decide(call, (services) => {
    requireAccount(services);
    return approveAndSend(services, id, text);
  });
}

export function rejectDraft(call: Invocation, id: string): Promise<number> {
  return decide(call, ({ store }) => reject(store, id));
}

export function restoreRejected(call: Invocation, id: string): Promise<number> {
  return decide(call, (services) => restoreDraft(services, id));
}

/** Carries out an operator's decision on a post, and shows the post as it then stands. */
export function decide(call: Invocation, act: (services: Services) => Promise<Decision>): Promise<number> {
  return usingServices(call, async (services) => {
    const decision = await act(services);
    if (decision.kind === 'refused') throw new Error(decision.reason);
    const { post, notice } = decision;
    call.print(
      { ...post, notice },
      [describePost(post, services.settings.timeZone), notice].filter(Boolean).join('\n'),
    );
    return post.status === 'failed' ? EXIT_FAILED : EXIT_DONE;
  });
}
