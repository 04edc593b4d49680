import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:https';
import { connect } from 'node:net';
import { join } from 'node:path';
import tls from 'node:tls';
import { expect, onTestFinished, test, vi } from 'vitest';
import { debianProgram } from '../support/debian.ts';
import { temporaryFolder } from '../support/folder.ts';
import { testClient, upstreamProxy } from '../support/web.ts';

/** A loopback server with a certificate of its own for one name. */
async function secureServer(name, handle) {
  const folder = temporaryFolder();
  const newKey = ['-newkey', 'ec', '-pkeyopt', 'ec_paramgen_curve:prime256v1', '-nodes', '-keyout', 'key'];
  const flags = ['req', '-x509', '-subj', '/CN=test', '-addext', `subjectAltName=${name}`, '-out', 'cert', ...newKey];
  execFileSync(debianProgram('openssl'), flags, { cwd: folder, stdio: 'pipe' });
  const [key, cert] = ['key', 'cert'].map((file) => readFileSync(join(folder, file)));
  const server = createServer({ key, cert }, handle);
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => server.close().closeAllConnections());
  return { server, cert, port: server.address().port };
}

/** Has this test's connections trust these servers' certificates, as NODE_EXTRA_CA_CERTS would. */
function trust(...servers) {
  const usual = tls.connect;
  const spy = vi.spyOn(tls, 'connect');
  spy.mockImplementation((options) => usual({ ...options, ca: servers.map(({ cert }) => cert) }));
  onTestFinished(() => spy.mockRestore());
}

test.each(['http', 'https'])(
  'a secure site is read through an %s proxy, and must have its own name',
  async (scheme) => {
    const news = await secureServer('DNS:herald.example', (request, response) => {
      response.write(`${request.headers.host} ${request.headers['proxy-authorization']} `);
      request.pipe(response);
    });
    const secureProxy = await secureServer('IP:127.0.0.1');
    secureProxy.server.on('connect', (_request, socket) => {
      const far = connect(news.port, '127.0.0.1').on('error', () => socket.destroy());
      socket.write('HTTP/1.1 200 OK\r\n\r\n');
      socket
        .on('error', () => far.destroy())
        .pipe(far)
        .pipe(socket);
    });
    trust(news, secureProxy);
    const host = scheme === 'https' ? `127.0.0.1:${secureProxy.port}` : (await upstreamProxy(news)).host;
    const http = testClient({ env: { HTTPS_PROXY: `${scheme}://ann:pass@${host}` } });

    const { body } = await http.request('https://herald.example/', { maxBytes: 99, method: 'POST', body: 'hello' });
    expect(Buffer.from(body).toString()).toBe('herald.example undefined hello');
    await expect(http.request('https://other.example/', { maxBytes: 99 })).rejects.toThrow('another name');
  },
);
