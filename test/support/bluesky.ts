import { execFile, spawn } from 'node:child_process';
import { createHash, randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { openSqlite } from '../../src/store/sqlite.ts';
import { assertStarted } from './servers.ts';

const FOLDER = fileURLToPath(new URL('reference-server', import.meta.url));
const NODE = join(FOLDER, 'node_modules/node/bin/node');
const STAMP = join(FOLDER, 'node_modules/.installed');
// Not beside the stamp, since `npm ci` empties that folder.
const LOCK_FOLDER = fileURLToPath(new URL('../../node_modules/.cache/reference-server', import.meta.url));
const POSTS = 'app.bsky.feed.post';

/** Installs Bluesky's server unless this lock file's is installed already. A second caller waits for the first. */
export async function installReferenceServer() {
  const wanted = createHash('sha256')
    .update(readFileSync(join(FOLDER, 'package-lock.json')))
    .digest('hex');
  const isInstalled = () => existsSync(NODE) && existsSync(STAMP) && readFileSync(STAMP, 'utf8') === wanted;
  if (isInstalled()) return;

  // The store's lock, because it dies with its process: an interrupted install blocks no later one.
  mkdirSync(LOCK_FOLDER, { recursive: true });
  const engine = openSqlite(LOCK_FOLDER);
  let lock = await engine.tryLock('install');
  for (; !lock; lock = await engine.tryLock('install')) await sleep(500);
  try {
    if (isInstalled()) return;
    console.error("Installing Bluesky's reference server. This takes about a minute, once.");
    // Only the `node` package needs its install script, which fetches the binary for this platform.
    await npm('ci', '--ignore-scripts');
    await npm('rebuild', 'node', '--ignore-scripts=false');
    if (!existsSync(NODE)) throw new Error(`npm did not run the install script of the "node" package in ${FOLDER}.`);
    writeFileSync(STAMP, wanted);
  } finally {
    await lock.release();
    await engine.db.destroy();
  }
}

function npm(...parameters) {
  const quiet = ['--no-audit', '--no-fund', '--loglevel=error', '--engine-strict=false'];
  return promisify(execFile)('npm', [...parameters, '--prefix', FOLDER, ...quiet], { cwd: FOLDER });
}

/** Bluesky's own PDS on a free loopback port. It ends with this process at the latest. */
export function startReferenceServer() {
  return serveReference('server', 'serve.js');
}

/** Runs a script of the reference server's folder, and gives the addresses that it prints. */
export async function serveReference(name, script, env = process.env) {
  await installReferenceServer();
  const child = spawn(NODE, [script], { cwd: FOLDER, env });
  let complaints = '';
  child.stderr.on('data', (chunk) => {
    complaints = `${complaints}${chunk}`.slice(-4000);
  });
  const exited = once(child, 'exit');
  const [line] = await Promise.race([once(createInterface(child.stdout), 'line'), exited]);
  if (typeof line !== 'string') throw new Error(`The reference ${name} did not start:\n${complaints}`);
  return {
    ...JSON.parse(line),
    pid: child.pid,
    async close() {
      child.stdin.end();
      await exited;
    },
  };
}

/** A fresh account, under `wantedHandle` if given. `password` is an app password; the methods act as the account's owner, on the server directly. */
export async function createAccount(url, wantedHandle = undefined) {
  assertStarted(url, 'blueskyUrl');
  const name = `desk${randomBytes(6).toString('hex')}`;
  const handle = wantedHandle ?? `${name}.test`;
  let token = '';

  async function xrpc(call, { query = {}, body = undefined, method = body ? 'POST' : 'GET' }) {
    const response = await fetch(`${url}/xrpc/com.atproto.${call}?${new URLSearchParams(query)}`, {
      method,
      headers: {
        ...(body && { 'content-type': 'application/json' }),
        ...(token && { authorization: `Bearer ${token}` }),
      },
      body: body && JSON.stringify(body),
    });
    if (!response.ok) throw new Error(`${call} answered ${response.status}: ${await response.text()}`);
    return response.headers.get('content-type')?.includes('json')
      ? response.json()
      : Buffer.from(await response.arrayBuffer());
  }

  const signUp = { handle, email: `${name}@example.com`, password: randomBytes(12).toString('hex') };
  const { did, accessJwt } = await xrpc('server.createAccount', { body: signUp });
  token = accessJwt;
  const { password } = await xrpc('server.createAppPassword', { body: { name: 'skydesk' } });

  /** Every record of a collection as `{ uri, cid, rkey, value }`, lowest key first. */
  async function records(collection) {
    const all = [];
    for (let cursor = ''; ; ) {
      const query = { repo: did, collection, limit: '100', ...(cursor && { cursor }) };
      const page = await xrpc('repo.listRecords', { query });
      all.push(...page.records.map((record) => ({ ...record, rkey: record.uri.split('/').at(-1) })));
      if (page.records.length < 100) return all.reverse();
      cursor = page.cursor;
    }
  }

  /** Writes up to 200 `{ rkey?, value }` at once, unchecked, as any other client may. */
  function write(collection, entries) {
    const writes = entries.map(({ rkey, value }) => ({
      $type: 'com.atproto.repo.applyWrites#create',
      collection,
      rkey,
      value: { $type: collection, ...value },
    }));
    return xrpc('repo.applyWrites', { body: { repo: did, validate: false, writes } });
  }

  return {
    did,
    handle,
    password,
    records,
    write,
    xrpc,
    posts: () => records(POSTS),
    /** The bytes of a blob reference in a record, such as a card's `thumb`. */
    blob: (reference) => xrpc('sync.getBlob', { query: { did, cid: reference.ref.$link } }),
    /** Posts by hand, and gives `{ uri, cid }`. */
    async post(value, rkey = undefined) {
      const [{ uri, cid }] = (await write(POSTS, [{ rkey, value: { createdAt: new Date().toISOString(), ...value } }]))
        .results;
      return { uri, cid };
    },
    deletePost: (rkey) => xrpc('repo.deleteRecord', { body: { repo: did, collection: POSTS, rkey } }),
  };
}
