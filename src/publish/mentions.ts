import { mentionedHandles, type PostText, withDids } from '../compose/facets.ts';
import type { Log } from '../runtime/log.ts';
import type { StoredFacet } from '../store/posts.ts';
import { asFault, DeliveryFault } from './delivery-fault.ts';

/**
 * A post's facets with the DID of each handle that it mentions. A handle that no account has stays plain text, and so
 * does one that could not be looked up, which `fault` then tells.
 */
export async function resolveMentions(
  post: PostText,
  didOf: (handle: string) => Promise<string | undefined>,
  log: Log,
): Promise<{ facets: StoredFacet[]; fault?: DeliveryFault }> {
  const dids = new Map<string, string>();
  let fault: DeliveryFault | undefined;
  for (const handle of mentionedHandles(post)) {
    const did = await didOf(handle).catch(asFault);
    if (did instanceof DeliveryFault) {
      fault = did;
      log.warn({ stage: 'publish' }, `@${handle} could not be looked up. ${did.message}`);
    } else if (did) dids.set(handle, did);
    else log.warn({ stage: 'publish' }, `No account has the handle @${handle}, so it stays plain text.`);
  }
  return { facets: withDids(post, dids), fault };
}
