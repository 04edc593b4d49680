import type { Services } from '../cycle/services.ts';
import { adminToken } from '../desk/access/token.ts';
import { InputError } from '../runtime/errors.ts';
import { readNote, writeNote } from '../store/notes.ts';
import { EXIT_DONE } from './exit-codes.ts';
import type { Invocation } from './invocation.ts';
import { paint } from './terminal.ts';
import { usingServices } from './using-services.ts';
import { localUrl } from './web-server.ts';

export function desk(call: Invocation): Promise<number> {
  return usingServices(call, async ({ settings, store, clock }) => {
    const url = (await readNote(store, 'desk-address', clock())) ?? (settings.port > 0 && localUrl(settings));
    if (!url) throw new InputError('SKYDESK_PORT is 0, so the desk has no address until `skydesk start` has run.');
    printLoginLink(call, url, await adminToken(settings));
    return EXIT_DONE;
  });
}

/** The port may have come from a flag or from the system, so the settings cannot tell `skydesk desk` the address. */
export async function rememberAddress({ store }: Services, url: string): Promise<void> {
  await writeNote(store, 'desk-address', url);
}

/** The one place that shows the token, and so the one that goes round `call.print`, which would redact it. */
export function printLoginLink({ json }: Invocation, url: string, token: string): void {
  const loginUrl = `${url}/login?${new URLSearchParams({ token })}`;
  const text = `Open the desk: ${paint('bold', loginUrl)}\n${paint('dim', 'The link holds the token: keep it to yourself.')}`;
  process.stdout.write(`${json ? JSON.stringify({ url, loginUrl, token }) : text}\n`);
}
