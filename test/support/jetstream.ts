import { once } from 'node:events';
import { createServer } from 'node:http';
import { WebSocketServer } from 'ws';

const POSTS = 'app.bsky.feed.post';
const V2_METHOD = 'network.bsky.jetstream.subscribeEvents';
/** Version 1 accepts an offer of deflate, and version 2 never does. */
const PROTOCOLS = {
  1: {
    path: '/subscribe',
    filters: ['wantedCollections', 'wantedDids'],
    deflate: true,
    frameOf: (event) => JSON.stringify(event),
  },
  2: { path: `/xrpc/${V2_METHOD}`, filters: ['collections', 'dids', 'kinds'], deflate: false, frameOf: v2Frame },
};
/** A smaller cursor is a sequence number, which means something only to the server that gave it out. */
const LEAST_TIME_CURSOR = 10 ** 15;
const DIGITS = '234567abcdefghijklmnopqrstuvwxyz';

function base32(number, length) {
  return [...number.toString(32).padStart(length, '0')].map((digit) => DIGITS[Number.parseInt(digit, 32)]).join('');
}

export const didOf = (number) => `did:plc:${base32(number, 24)}`;
export const tidAt = (microseconds) => `${base32(microseconds, 11)}22`;
export const uriOf = ({ did, commit }) => `at://${did}/${POSTS}/${commit.rkey}`;

let latestUs = 0;
/** Now, in microseconds, and never the same twice. */
function tick() {
  latestUs = Math.max(latestUs + 1, Date.now() * 1000);
  return latestUs;
}

const facet = (feature) => ({ index: { byteStart: 0, byteEnd: 1 }, features: [feature] });

/** A new post by account number `author`. `link` is a card, `links` and `hashtags` are facets, the rest its record. */
export function posted(author, { link = '', title = '', links = [], hashtags = [], at = tick(), ...fields } = {}) {
  const facets = [
    ...links.map((uri) => facet({ $type: 'app.bsky.richtext.facet#link', uri })),
    ...hashtags.map((tag) => facet({ $type: 'app.bsky.richtext.facet#tag', tag })),
  ];
  const record = {
    $type: POSTS,
    createdAt: new Date(at / 1000).toISOString(),
    ...(link && { embed: { $type: 'app.bsky.embed.external', external: { description: '', title, uri: link } } }),
    ...(facets.length > 0 && { facets }),
    langs: ['en'],
    text: 'Worth a look',
    ...fields,
  };
  const cid = `bafyreia${base32(at, 51)}`;
  const commit = { rev: tidAt(at), operation: 'create', collection: POSTS, rkey: tidAt(at), record, cid };
  return { did: typeof author === 'string' ? author : didOf(author), time_us: at, kind: 'commit', commit };
}

export function edited({ did, commit: { rkey } }, fields) {
  const event = posted(did, fields);
  return { ...event, commit: { ...event.commit, operation: 'update', rkey } };
}

export function deleted({ did, commit: { rkey } }, at = tick()) {
  return { did, time_us: at, kind: 'commit', commit: { rev: tidAt(at), operation: 'delete', collection: POSTS, rkey } };
}

/** `status` is why the account is inactive. Without one, it is active. */
export function accountChanged(author, status = undefined, at = tick()) {
  const did = didOf(author);
  const account = { active: !status, did, seq: 1, status, time: new Date(at / 1000).toISOString() };
  return { did, time_us: at, kind: 'account', account };
}

function v2Frame({ did, time_us: at, kind, commit, account }, seq) {
  const time = new Date(Math.floor(at / 1000)).toISOString().replace('Z', `${String(at % 1000).padStart(3, '0')}Z`);
  const payload = { $type: `${V2_METHOD}#${kind}`, seq, did, time, ...commit, account };
  return JSON.stringify({ $type: 'message', payload });
}

/**
 * One version of Jetstream on loopback. It replays from a cursor, serves only what is new without one, and refuses other
 * paths, parameters and cursors. `mode` may be set to `refuse`, `hang` (no handshake) or `silent` (no events).
 */
export async function startJetstream(version = 1) {
  const { path, filters, deflate, frameOf } = PROTOCOLS[version];
  const parameters = new Set([...filters, 'cursor', 'maxMessageSizeBytes']);
  const log = [];
  const sockets = new WebSocketServer({ noServer: true, perMessageDeflate: deflate });
  const hung = [];
  const server = createServer((_request, response) => response.writeHead(426).end());
  const mock = { mode: 'serve', attempts: [] };

  function deliver(client, { event, frame }) {
    const collection = event.commit?.collection;
    const isWanted = !collection || client.wanted.length === 0 || client.wanted.includes(collection);
    if (isWanted && mock.mode !== 'silent') client.send(frame);
  }

  server.on('upgrade', (request, socket, head) => {
    socket.on('error', () => {});
    const { pathname, searchParams: query } = new URL(request.url, 'http://127.0.0.1');
    const cursor = query.has('cursor') ? Number(query.get('cursor')) : undefined;
    mock.attempts.push({ cursor, wanted: query.getAll(filters[0]), headers: request.headers });
    const isValid =
      [...query.keys()].every((name) => parameters.has(name)) &&
      (cursor === undefined || (/^\d+$/.test(query.get('cursor')) && cursor >= LEAST_TIME_CURSOR));
    const status = pathname !== path ? 404 : !isValid ? 400 : mock.mode === 'refuse' ? 503 : 0;
    if (status) return socket.end(`HTTP/1.1 ${status} No\r\ncontent-length: 0\r\n\r\n`);
    if (mock.mode === 'hang') return hung.push(socket);
    sockets.handleUpgrade(request, socket, head, (client) => {
      client.on('error', () => {});
      client.wanted = query.getAll(filters[0]);
      for (const entry of cursor === undefined ? [] : log) if (entry.event.time_us >= cursor) deliver(client, entry);
    });
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');

  function drop() {
    for (const client of sockets.clients) client.terminate();
    for (const socket of hung.splice(0)) socket.destroy();
  }

  return Object.assign(mock, {
    url: `ws://127.0.0.1:${server.address().port}${path}`,
    clients: () => sockets.clients.size,
    /** The WebSocket extensions agreed with each client. */
    extensions: () => [...sockets.clients].map(({ extensions }) => extensions),
    emit(...events) {
      for (const event of events) {
        const entry = { event, frame: frameOf(event, log.length + 1) };
        log.push(entry);
        for (const client of sockets.clients) deliver(client, entry);
      }
    },
    /** To the present clients only, as it is. */
    sendRaw(frame) {
      for (const client of sockets.clients) client.send(frame);
    },
    drop,
    close() {
      drop();
      return new Promise((resolve) => server.close(resolve));
    },
  });
}
