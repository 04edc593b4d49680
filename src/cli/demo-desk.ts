import { withDemoDesk } from '../demo/week.ts';
import { createApp } from '../desk/app.ts';
import { InputError } from '../runtime/errors.ts';
import { printLoginLink } from './desk.ts';
import { EXIT_DONE } from './exit-codes.ts';
import type { Invocation } from './invocation.ts';
import { runJobProcess } from './job-process.ts';
import { createLog, progressLog } from './log.ts';
import { stopSignal } from './stop-signal.ts';
import { serveWeb, untilAborted } from './web-server.ts';

export async function demoDesk(call: Invocation): Promise<number> {
  const signal = stopSignal();
  const { SKYDESK_HOST, SKYDESK_PORT, SKYDESK_ADMIN_TOKEN } = process.env;
  const env = { SKYDESK_HOST, SKYDESK_PORT, SKYDESK_ADMIN_TOKEN };
  await withDemoDesk({ env, signal, logFor: call.json ? createLog : progressLog }, async (desk) => {
    if (signal.aborted) return;
    const app = createApp({ ...desk, runJob: runJobProcess });
    const server = await serveWeb(app, desk.settings).catch((error: unknown) => {
      // The usual port may well be in use by the real desk.
      if (SKYDESK_PORT || !(error instanceof InputError)) throw error;
      return serveWeb(app, { ...desk.settings, port: 0 });
    });
    desk.log.info({ stage: 'demo', url: server.url }, 'The news is fictional and nothing is published. Ctrl-C stops.');
    printLoginLink(call, server.url, desk.token);
    await untilAborted(signal);
    await Promise.all([desk.supervisor.idle(), server.close()]);
  });
  return EXIT_DONE;
}
