import { once } from 'node:events';
import { request } from 'node:http';
import { text } from 'node:stream/consumers';
import { expect, onTestFinished, test } from 'vitest';
import { startGuardProxy } from '../../src/net/guard-proxy.ts';
import { site, testClient, upstreamProxy } from '../support/web.ts';

async function start(settings, maxBytes = 10_000) {
  const proxy = await startGuardProxy(testClient(settings).guard, maxBytes);
  onTestFinished(proxy.close);
  return proxy;
}

async function forwarded(proxy, host) {
  const [response] = await once(request(proxy.url, { path: `http://${host}/a`, agent: false }).end(), 'response');
  return text(response);
}

async function tunnelled(proxy, host) {
  const [, socket] = await once(request(proxy.url, { method: 'CONNECT', path: host, agent: false }).end(), 'connect');
  socket.write(`GET /a HTTP/1.1\r\nhost: ${host}\r\nconnection: close\r\n\r\n`);
  return text(socket);
}

const ways = Object.entries({ forwarded, tunnelled });

test.each(ways)('%s traffic reaches allowed hosts only', async (_name, send) => {
  const [news, inside] = [await site({ '/a': 'story' }), await site()];
  const proxy = await start({ allowHosts: [news.host] });
  expect(await send(proxy, news.host)).toContain('story');
  await expect(send(proxy, inside.host)).rejects.toThrow();
  expect(inside.connections()).toBe(0);
  expect([...proxy.refusals]).toEqual([expect.stringContaining(inside.host)]);
});

test.each(ways)("%s traffic goes on through the operator's proxy", async (_name, send) => {
  const upstream = await upstreamProxy(await site({ '/a': 'story' }));
  const address = `http://ann:pass@${upstream.host}`;
  const proxy = await start({ env: { HTTP_PROXY: address, HTTPS_PROXY: address } });
  expect(await send(proxy, 'herald.example:8080')).toContain('story');
  expect(upstream.asked).toMatchObject([{ login: `Basic ${btoa('ann:pass')}` }]);
});

test.each(ways)('%s traffic stops at the byte limit', async (_name, send) => {
  const news = await site({ '/a': `${'a'.repeat(5000)}the end` });
  const proxy = await start({ allowHosts: [news.host] }, 1000);
  expect(await send(proxy, news.host).catch(() => '')).not.toContain('the end');
  await expect.poll(() => [...proxy.refusals]).toEqual([expect.stringContaining('1,000 bytes')]);
});
