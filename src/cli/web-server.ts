import { once } from 'node:events';
import { createServer } from 'node:http';
import { getRequestListener } from '@hono/node-server';
import type { Hono } from 'hono';
import { z } from 'zod';
import { SECOND_MS } from '../runtime/clock.ts';
import { codeOf, InputError, messageOf } from '../runtime/errors.ts';

/** How long a request under way, such as an approval, may take to finish once the server is closing. */
const CLOSE_GRACE_MS = 5 * SECOND_MS;
/** A closing server has no event for a connection that falls idle, so it looks this often. */
const IDLE_SWEEP_MS = 50;

const LISTEN_FIXES: Record<string, string> = {
  EADDRINUSE: 'The port is taken, perhaps by another Skydesk. Stop that, or set SKYDESK_PORT to another.',
  EACCES: 'This user may not use that port. Set SKYDESK_PORT to 1024 or above.',
  EADDRNOTAVAIL: 'This machine has no such address. Set SKYDESK_HOST to one of its own, such as 127.0.0.1.',
};

interface WebServer {
  /** Where a browser on this machine finds it. */
  url: string;
  close(): Promise<void>;
}

export async function serveWeb(app: Hono, { host, port }: { host: string; port: number }): Promise<WebServer> {
  const server = createServer(getRequestListener(app.fetch));
  try {
    await once(server.listen(port, host), 'listening');
  } catch (error) {
    const fix = LISTEN_FIXES[codeOf(error) ?? ''] ?? `Check SKYDESK_HOST and SKYDESK_PORT (${messageOf(error)}).`;
    throw new InputError(`The web server cannot listen on ${host}, port ${port}. ${fix}`, { cause: error });
  }
  return {
    url: localUrl({ host, ...z.object({ port: z.number() }).parse(server.address()) }),
    async close() {
      const sweep = setInterval(() => server.closeIdleConnections(), IDLE_SWEEP_MS);
      const lastResort = setTimeout(() => server.closeAllConnections(), CLOSE_GRACE_MS);
      await once(server.close(), 'close');
      clearInterval(sweep);
      clearTimeout(lastResort);
    },
  };
}

export function localUrl({ host, port }: { host: string; port: number }): string {
  const reachable = host === '0.0.0.0' || host === '::' ? '127.0.0.1' : host;
  return `http://${reachable.includes(':') ? `[${reachable}]` : reachable}:${port}`;
}

export async function untilAborted(signal: AbortSignal): Promise<void> {
  if (!signal.aborted) await once(signal, 'abort');
}
