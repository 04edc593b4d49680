import { once } from 'node:events';
import { createServer } from 'node:http';
import { buffer } from 'node:stream/consumers';

/** Serves `handle(request, response, body)` on a free loopback port, and records each request. */
export async function listen(handle, host = '127.0.0.1', port = 0) {
  const requests = [];
  const server = createServer(async (request, response) => {
    const body = await buffer(request).catch(() => undefined);
    if (!body) return;
    requests.push({ method: request.method, url: request.url, headers: request.headers, body });
    await handle(request, response, body);
  });
  await once(server.listen(port, host), 'listening');
  return {
    url: `http://${host}:${server.address().port}`,
    server,
    requests,
    close() {
      server.closeAllConnections();
      return new Promise((resolve) => server.close(resolve));
    },
  };
}
