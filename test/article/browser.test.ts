import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { chmodSync, existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { checkBrowser, createPageRunner } from '../../src/article/browser.ts';
import { findChromium } from '../../src/article/chromium.ts';
import { silentLog } from '../../src/runtime/log.ts';
import { temporaryFolder } from '../support/folder.ts';
import { STORY_HTML, scriptPage } from '../support/served-pages.ts';
import { redirect, site, testClient } from '../support/web.ts';

const DRAW = "root.innerHTML = '<article>' + (await (await fetch('/story')).text()) + '</article>'";

function runnerFor(news, { allowHosts = [news.host], signal, ...deps } = {}) {
  const runner = createPageRunner({
    http: testClient({ allowHosts, signal }),
    log: silentLog,
    browserTimeoutMs: 40_000,
    ...deps,
  });
  onTestFinished(() => runner.close());
  const run = (script) =>
    runner.run({
      url: `${news.url}/page`,
      html: scriptPage(`(async () => { ${script} })()`),
      awaits: 'navigation-or-content',
    });
  return { run, close: runner.close };
}

test('waits past a loading notice for the article, and loads no pictures, fonts, frames or pop-ups', async () => {
  const news = await site({ '/story': STORY_HTML });
  const rendering = await runnerFor(news).run(`
    root.innerHTML = 'Loading <img src="/picture"><iframe src="/frame"></iframe><video src="/film" autoplay></video>';
    new FontFace('a', 'url(/font)').load().catch(() => {});
    window.open('/pop-up');
    navigator.serviceWorker.register('/worker');
    await new Promise((resolve) => setTimeout(resolve, 1500));
    ${DRAW}`);
  expect(rendering.article).toMatchObject({ access: 'free', text: expect.stringContaining('thick fog') });
  expect(news.paths()).toEqual(['/story']);
  expect(news.requests[0].headers['user-agent']).toMatch(/^Skydesk/);
});

test.each([
  ['reach a host that is allowed', true],
  ['never reach a private host', false],
])('fetches, redirects, scripts, sockets and workers %s', async (_name, allowed) => {
  const inside = await site({ '*': '' });
  const news = await site({ '/story': STORY_HTML, '/bounce': redirect(`${inside.url}/redirect`) });
  const rendering = await runnerFor(news, { allowHosts: allowed ? ['127.0.0.1'] : [news.host] }).run(`
    const settled = (target) => new Promise((resolve) => { target.onload = target.onerror = target.onmessage = resolve });
    const blob = (code) => URL.createObjectURL(new Blob([code], { type: 'text/javascript' }));
    const call = (path) => "fetch('${inside.url}" + path + "').catch(() => {})";
    await Promise.allSettled([
      fetch('${inside.url}/fetch', { method: 'POST', body: 'a' }),
      fetch('/bounce'),
      settled(document.head.appendChild(Object.assign(document.createElement('script'), { src: '${inside.url}/script' }))),
      settled(new WebSocket('ws://${inside.host}/socket')),
      settled(new Worker(blob(call('/worker') + '.then(() => postMessage(1))'))),
      settled(new SharedWorker(blob('onconnect = (event) => ' + call('/shared') + '.then(() => event.ports[0].postMessage(1))')).port),
    ]);
    ${DRAW}`);
  expect(rendering.kind).toBe('rendered');
  expect(inside.paths().sort()).toEqual(
    allowed ? ['/fetch', '/redirect', '/script', '/shared', '/socket', '/worker'] : [],
  );
  expect(inside.connections() > 0).toBe(allowed);
});

test('WebRTC sends nothing, even from a fresh frame', async () => {
  const stun = createSocket('udp4').bind(0, '127.0.0.1');
  onTestFinished(() => stun.close());
  await once(stun, 'listening');
  const packets = [];
  stun.on('message', (packet) => packets.push(packet));
  const rendering = await runnerFor(await site({ '/story': STORY_HTML })).run(`
    const frame = document.body.appendChild(document.createElement('iframe')).contentWindow;
    for (const Peer of [window.RTCPeerConnection, frame.RTCPeerConnection].filter(Boolean)) {
      const peer = new Peer({ iceServers: [{ urls: 'stun:127.0.0.1:${stun.address().port}' }] });
      peer.createDataChannel('a');
      await peer.setLocalDescription();
    }
    ${DRAW}`);
  expect([rendering.kind, packets]).toEqual(['rendered', []]);
});

test('a page that spins for ever meets the time limit', async () => {
  const rendering = await runnerFor(await site(), { browserTimeoutMs: 1500 }).run('for (;;);');
  expect(rendering).toEqual({ kind: 'failed', reason: 'it showed no article in 1.5 s' });
});

test('a stop ends the wait', async () => {
  const stop = new AbortController();
  const news = await site({ '/running': () => stop.abort() });
  const rendering = await runnerFor(news, { signal: stop.signal }).run("fetch('/running')");
  expect(rendering).toEqual({ kind: 'failed', reason: expect.stringContaining('aborted') });
});

test('one browser starts on first need, without our secrets or signals, and is gone after close', async () => {
  vi.stubEnv('GEMINI_API_KEY', 'a-secret-key');
  onTestFinished(() => vi.unstubAllEnvs());
  const folder = temporaryFolder({
    chromium: `#!/bin/sh\ncd "$(dirname "$0")"; echo $$ >> pids; env > variables; exec "${await findChromium()}" "$@"`,
  });
  chmodSync(join(folder, 'chromium'), 0o755);
  const noted = (name) => readFileSync(join(folder, name), 'utf8').trim();
  const handlers = process.listenerCount('SIGTERM');
  const runner = runnerFor(await site(), { chromiumPath: join(folder, 'chromium') });
  expect(existsSync(join(folder, 'pids'))).toBe(false);

  expect((await runner.run("location.href = '/a'")).kind).toBe('navigated');
  const pids = noted('pids');
  expect((await runner.run("location.href = '/b'")).kind).toBe('navigated');
  expect(noted('pids')).toBe(pids);
  expect(noted('variables')).not.toContain('a-secret-key');
  expect(process.listenerCount('SIGTERM')).toBe(handlers);
  await runner.close();
  expect(() => process.kill(Number(pids.split('\n').at(-1)), 0)).toThrow('ESRCH');
});

test('checkBrowser gives the version, or names a program that is no browser', async () => {
  expect(await checkBrowser(await findChromium())).toMatch(/^\d+\./);
  await expect(checkBrowser(process.execPath)).rejects.toThrow(`Chromium at ${process.execPath} did not start`);
});
