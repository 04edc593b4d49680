import { Secp256k1Keypair } from '@atproto/crypto';
import { Hono } from 'hono';
import { inject, onTestFinished } from 'vitest';
import { stringify } from 'yaml';
import { httpClientFor } from '../../src/app/services.ts';
import { startFeedService } from '../../src/cli/feed-service.ts';
import { serveWeb } from '../../src/cli/web-server.ts';
import { loadConfiguration } from '../../src/config/load.ts';
import { silentLog } from '../../src/runtime/log.ts';
import { addPosts, sparsePost } from '../../src/store/posts.ts';
import { LOOPBACK_DEFAULTS } from '../support/command-line.ts';
import { temporaryFolder } from '../support/folder.ts';
import { didOf, tidAt } from '../support/jetstream.ts';
import { listen } from '../support/listen.ts';
import { createDatabase } from '../support/postgres.ts';
import { temporaryStore } from '../support/store.ts';

export const BOT = didOf(999_999);
export const HOSTNAME = 'feeds.example.test';
export const ENGINES = ['sqlite', 'postgres'];

export async function addressOn(engine) {
  return engine === 'postgres'
    ? { databaseUrl: await createDatabase(inject('postgresUrl')) }
    : { stateDir: temporaryFolder() };
}

export function configurationWith(settings) {
  const { BLUESKY_SERVICE, SKYDESK_PLC_URL, ...others } = LOOPBACK_DEFAULTS;
  const folder = temporaryFolder({
    'skydesk.yaml': stringify({ plcUrl: SKYDESK_PLC_URL, ...settings }),
  });
  const env = { ...others, BLUESKY_SERVICE: settings.blueskyService ?? BLUESKY_SERVICE };
  return loadConfiguration({ assignments: [], env, folder });
}

let written = 0;

/** Stores a post as sent, and gives it. */
export async function addOwnPost(store, { linkKeys = [], ...fields } = {}) {
  written += 1;
  const id = tidAt(Date.now() * 1000 + written);
  const post = sparsePost({
    id,
    status: 'posted',
    origin: 'cycle',
    createdAt: Date.now(),
    postedAt: Date.now(),
    url: `https://harbour.example/${id}`,
    uri: `at://${BOT}/app.bsky.feed.post/${id}`,
    topic: 'world',
    ...fields,
  });
  await addPosts(store, [{ post, linkKeys }]);
  return post;
}

/** A PLC directory that knows the viewers made through it. */
async function startDirectory() {
  const documents = new Map();
  const state = { isDown: false };
  const server = await listen((request, response) => {
    const document = documents.get(decodeURIComponent(request.url.slice(1)));
    response.writeHead(state.isDown ? 503 : document ? 200 : 404).end(JSON.stringify(document ?? {}));
  });
  onTestFinished(() => server.close());

  /** Making a viewer again rotates its key. */
  async function viewer(number, Keypair = Secp256k1Keypair) {
    const [id, keypair] = [didOf(number), await Keypair.create()];
    const key = { id: `${id}#atproto`, type: 'Multikey', controller: id, publicKeyMultibase: keypair.did().slice(8) };
    documents.set(id, { id, verificationMethod: [key] });
    return {
      did: id,
      keypair,
      token: (method, claims = {}) =>
        serviceToken({ iss: id, aud: `did:web:${HOSTNAME}`, lxm: `app.bsky.feed.${method}`, keypair, ...claims }),
    };
  }
  return Object.assign(state, { url: server.url, lookUps: server.requests, viewer });
}

/** As a viewer's server signs one. full-network.test.ts meets the tokens of the real server. */
async function serviceToken({ keypair, header = {}, ...claims }) {
  const now = Math.floor(Date.now() / 1000);
  const signed = [
    { typ: 'JWT', alg: keypair.jwtAlg, ...header },
    { iat: now, exp: now + 60, ...claims },
  ]
    .map((part) => Buffer.from(JSON.stringify(part)).toString('base64url'))
    .join('.');
  return `${signed}.${Buffer.from(await keypair.sign(Buffer.from(signed))).toString('base64url')}`;
}

/** The feed service behind the real web server. Each request moves its clock past the life of a cached page. */
export async function feedServer(settings = {}, address = {}) {
  const directory = await startDirectory();
  const configuration = await configurationWith({ feedHostname: HOSTNAME, plcUrl: directory.url, ...settings });
  const store = await temporaryStore(address);
  const http = httpClientFor(configuration);
  let skippedMs = 0;
  const clock = () => Date.now() + skippedMs;
  const services = { ...configuration, store, http, clock, log: silentLog, signal: http.signal, destinations: [] };
  const service = await startFeedService(services);
  const server = await serveWeb(new Hono().route('/', service.routes), { host: '127.0.0.1', port: 0 });
  onTestFinished(async () => {
    await Promise.all([service.stop(), server.close(), http.close()]);
  });

  async function call(path, { token = '', ...init } = {}) {
    skippedMs += 200;
    const headers = { ...(token && { authorization: `Bearer ${token}` }), ...init.headers };
    const response = await fetch(server.url + path, { ...init, headers });
    return { status: response.status, body: await response.json() };
  }

  function skeleton(name, { token = '', ...query } = {}) {
    const feed = `at://${BOT}/app.bsky.feed.generator/${name}`;
    return call(`/xrpc/app.bsky.feed.getFeedSkeleton?${new URLSearchParams({ feed, ...query })}`, { token });
  }

  return {
    store,
    directory,
    clock,
    call,
    skeleton,
    skip(ms) {
      skippedMs += ms;
    },
    /** Every post of a feed, page by page, with `between` run after each page. */
    async read(name, limit = 100, between = async () => {}) {
      const posts = [];
      let cursor = '';
      do {
        const { status, body } = await skeleton(name, { limit, ...(cursor && { cursor }) });
        if (status !== 200 || body.feed.length > limit) throw new Error(`A bad page: ${JSON.stringify(body)}`);
        posts.push(...body.feed.map(({ post }) => post));
        cursor = body.cursor;
        await between();
      } while (cursor);
      return posts;
    },
    interact: (token, body) =>
      call('/xrpc/app.bsky.feed.sendInteractions', {
        token,
        method: 'POST',
        body: typeof body === 'string' ? body : JSON.stringify(body),
      }),
  };
}
