import { once } from 'node:events';
import { connect, createServer } from 'node:net';

/**
 * A loopback port that refuses every connection, and that the system hands to no one else while this process runs. It
 * is the near end of a connection that this process keeps open to itself.
 */
async function holdPort() {
  const server = createServer((socket) => socket.unref());
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const holder = connect({ host: '127.0.0.1', port: server.address().port, localAddress: '127.0.0.1' });
  await Promise.all([once(holder, 'connect'), once(server, 'connection')]);
  server.close();
  return holder.unref().localPort;
}

/** The host and port of a service that is down, or that a test has no use for. */
export const NOWHERE = `127.0.0.1:${await holdPort()}`;
