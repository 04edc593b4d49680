import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { WebSocket } from 'undici';
import { Sender } from 'ws';
import { createIndexer } from '../src/audience/jetstream/indexer.ts';
import { startListener } from '../src/audience/jetstream/listener.ts';
import { SAVE_AT_BACKLOG } from '../src/audience/jetstream/session.ts';
import { settingsSchema } from '../src/config/schema.ts';
import { createGuard } from '../src/net/guard.ts';
import { silentLog } from '../src/runtime/log.ts';
import { readNote } from '../src/store/notes.ts';
import { closeStore, openStore } from '../src/store/open.ts';
import { busyStream } from '../test/support/busy-stream.ts';
import { listen } from '../test/support/listen.ts';
import { median, noted, whole } from './measuring/figures.ts';

const EVENTS = 150_000;
const ROUNDS = 3;
const HANDSHAKE_SUFFIX = '258EAFA5-E914-47DA-95CA-C5AB0DC85B11';

const settings = settingsSchema.parse({
  sharedLinkDomains: Array.from({ length: 20 }, (_, n) => `outlet${n}.example`),
  customFeeds: [
    { name: 'climate', words: 'climate, heat pump, emissions, solar', languages: 'en', exclude: { words: 'hoax' } },
    { name: 'space', words: 'telescope, comet, eclipse', hashtags: 'science, astronomy' },
    { name: 'local', domains: 'outlet7.example, outlet8.example' },
  ],
});

/** Events a second of this process's CPU time, which other work on the machine disturbs little. */
async function rateOf(work) {
  const before = process.cpuUsage();
  await work();
  const { user, system } = process.cpuUsage(before);
  return EVENTS / ((user + system) / 1e6);
}

/** The rate of `work` with the listener's options over a new SQLite store on disk. */
async function rateWithStore(work) {
  const stateDir = mkdtempSync(join(tmpdir(), 'skydesk-bench-'));
  const store = await openStore({ bot: 'default', stateDir });
  const options = {
    store,
    clock: Date.now,
    retention: settings,
    conversation: true,
    ownDid: async () => undefined,
    feeds: settings.customFeeds,
    sharedLinkDomains: settings.sharedLinkDomains,
  };
  try {
    return await rateOf(() => work(options));
  } finally {
    await closeStore(store);
    rmSync(stateDir, { recursive: true });
  }
}

/** Sends frames that were encoded beforehand, so that serving them costs this process next to nothing. */
async function serve(frames) {
  const framing = { fin: true, opcode: 1, mask: false };
  const bytes = Buffer.concat(frames.flatMap((frame) => Sender.frame(Buffer.from(frame), framing)));
  const { server, url, close } = await listen((_request, response) => response.end());
  const sockets = [];
  server.on('upgrade', ({ headers }, socket) => {
    const accept = createHash('sha1').update(`${headers['sec-websocket-key']}${HANDSHAKE_SUFFIX}`).digest('base64');
    sockets.push(socket.on('error', () => {}));
    socket.write(
      `HTTP/1.1 101 \r\nupgrade: websocket\r\nconnection: upgrade\r\nsec-websocket-accept: ${accept}\r\n\r\n`,
    );
    socket.write(bytes);
  });
  return {
    url: url.replace('http', 'ws'),
    close() {
      for (const socket of sockets) socket.destroy();
      return close();
    },
  };
}

async function parseFrom(url) {
  const socket = new WebSocket(url);
  let left = EVENTS;
  socket.onmessage = ({ data }) => {
    JSON.parse(data);
    if (--left === 0) socket.dispatchEvent(new Event('done'));
  };
  await once(socket, 'done');
}

async function listenTo(jetstreamUrl, lastUs, options) {
  const guard = createGuard({ allowHosts: [], env: {} });
  const listener = startListener({ ...options, jetstreamUrl, guard, log: silentLog });
  while ((await readNote(options.store, 'jetstream-cursor', 0)) !== lastUs) await sleep(50);
  await listener.stop();
}

async function index(frames, options) {
  const indexer = createIndexer(options);
  for (const frame of frames) {
    if (!indexer.take(frame)) throw new Error(`The stream has a malformed event: ${frame}`);
    if (indexer.backlog() >= SAVE_AT_BACKLOG) await indexer.save();
  }
  await indexer.save();
}

export default async function (): Promise<{ measure: string; result: string; target: string; met: boolean }[]> {
  const frames = Array.from(busyStream(EVENTS), (event) => Buffer.from(JSON.stringify(event)).toString());
  const lastUs = JSON.parse(frames.at(-1)).time_us;
  const server = await serve(frames);
  const rounds = [];
  for (let round = 0; round < ROUNDS; round++) {
    rounds.push({
      bareSocket: await rateOf(() => parseFrom(server.url)),
      listener: await rateWithStore((options) => listenTo(server.url, lastUs, options)),
      bareMemory: await rateOf(() => {
        for (const frame of frames) JSON.parse(frame);
      }),
      indexer: await rateWithStore((options) => index(frames, options)),
    });
  }
  await server.close();

  const rate = (name) => median(rounds.map((round) => round[name]));
  const perSecond = (name) => `${whole(rate(name))} events/s`;
  const share = (ours, bare) =>
    `${(rate(ours) / rate(bare)).toFixed(2)} (${perSecond(ours)} against ${perSecond(bare)})`;
  return [
    {
      measure: 'Jetstream listener, from socket to SQLite, by CPU time',
      result: perSecond('listener'),
      target: 'at least 20,000 events/s',
      met: rate('listener') >= 20_000,
    },
    {
      measure: 'Jetstream listener against bare JSON.parse, both reading the socket',
      result: share('listener', 'bareSocket'),
      target: 'at least 0.5',
      met: rate('listener') >= rate('bareSocket') / 2,
    },
    noted('Jetstream indexing against bare JSON.parse, both from memory', share('indexer', 'bareMemory')),
  ];
}
