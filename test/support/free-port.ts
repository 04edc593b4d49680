import { randomInt } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:net';

/** Below the ports that the system hands out by itself, one of which another test could be given meanwhile. */
const PORTS = { from: 20_000, below: 32_000 };

/** A loopback port that is free now, for a server whose address must be known before it starts. */
export async function freePort() {
  for (;;) {
    const port = randomInt(PORTS.from, PORTS.below);
    const probe = createServer();
    try {
      await once(probe.listen(port, '127.0.0.1'), 'listening');
    } catch (error) {
      if (error.code === 'EADDRINUSE') continue;
      throw error;
    }
    await once(probe.close(), 'close');
    return String(port);
  }
}
