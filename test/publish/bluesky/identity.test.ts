import { describe, expect, inject, test } from 'vitest';
import { BLUESKY_ENTRYWAY, findServer } from '../../../src/publish/bluesky/identity.ts';
import { openRepo, POSTS } from '../../../src/publish/bluesky/repo.ts';
import { DeliveryFault } from '../../../src/publish/delivery-fault.ts';
import { startFaultProxy } from '../../support/fault-proxy.ts';
import { listen } from '../../support/listen.ts';
import { closing } from '../../support/newsroom.ts';
import { openNewsroom } from '../newsroom.ts';

const DID = 'did:plc:harbourharbourharbour234';
const HANDLE = 'desk.harbour.example';
const SERVER = 'https://pds.harbour.example';

function documentOf(id, handle, serviceEndpoint) {
  const service = [{ id: '#atproto_pds', type: 'AtprotoPersonalDataServer', serviceEndpoint }];
  return { id, alsoKnownAs: [`at://${handle}`], service };
}

describe('finding the server', () => {
  const PLC = `https://plc.example/${DID}`;
  const WELL_KNOWN = `https://${HANDLE}/.well-known/atproto-did`;
  const RESOLVER = `${BLUESKY_ENTRYWAY}/xrpc/com.atproto.identity.resolveHandle?handle=${HANDLE}`;
  const IN_DNS = { [`_atproto.${HANDLE}`]: [['v=other'], ['did=', DID]] };

  /** Answers from `known`, by address or DNS name, without any network. */
  function find(identifier, known) {
    const all = { [PLC]: documentOf(DID, HANDLE, SERVER), ...known };
    async function request({ href }) {
      if (!(href in all)) throw new DeliveryFault('unknown', 'No answer.');
      return typeof all[href] === 'string' ? new Response(all[href]) : Response.json(all[href]);
    }
    const resolveTxt = async (name) => all[name] ?? Promise.reject(new Error('ENOTFOUND'));
    return findServer({ plcUrl: 'https://plc.example/', request, resolveTxt }, identifier);
  }

  test.each([
    ['a handle in DNS', HANDLE, IN_DNS, SERVER],
    ['a handle on the web', HANDLE, { [WELL_KNOWN]: `${DID}\n` }, SERVER],
    ['a handle whose site answers anything', HANDLE, { [WELL_KNOWN]: '<h1>Hi</h1>', [RESOLVER]: { did: DID } }, SERVER],
    ['a DID', DID, {}, SERVER],
    [
      'a did:web',
      'did:web:harbour.example',
      { 'https://harbour.example/.well-known/did.json': documentOf('did:web:harbour.example', HANDLE, SERVER) },
      SERVER,
    ],
    ['an e-mail address', 'desk@harbour.example', {}, BLUESKY_ENTRYWAY],
    ["one of Bluesky's own handles that cannot be resolved", 'harbour.bsky.social', {}, BLUESKY_ENTRYWAY],
  ])('works for %s', async (_name, identifier, known, server) => {
    expect(await find(identifier, known)).toBe(server);
  });

  test.each([
    ['nobody knows the handle', {}, 'gave an account for the handle'],
    [
      'the account goes by another name',
      { ...IN_DNS, [PLC]: documentOf(DID, 'other.example', SERVER) },
      'another name',
    ],
    ['the document names no server', { ...IN_DNS, [PLC]: { id: DID } }, 'names no server'],
    ['the server has no TLS', { ...IN_DNS, [PLC]: documentOf(DID, HANDLE, 'http://pds.example') }, 'unencrypted'],
  ])('names the cause when %s', async (_name, known, cause) => {
    await expect(find(HANDLE, known)).rejects.toThrow(new RegExp(`${cause}.*set BLUESKY_SERVICE`));
  });
});

describe('an account that moves', () => {
  /** Two proxies stand for two servers. The directory names `home.url`. */
  async function twoServers() {
    const room = await openNewsroom();
    const { did, handle } = room.owner;
    const next = await closing(startFaultProxy(inject('blueskyUrl')));
    const home = { url: room.proxy.url };
    const directory = await closing(
      listen((_request, response) => response.end(JSON.stringify(documentOf(did, handle, home.url)))),
    );
    const lookUps = [];
    async function resolveTxt(name) {
      lookUps.push(name);
      return [[`did=${did}`]];
    }
    async function read(options) {
      const repo = await openRepo(room.account({ plcUrl: directory.url, resolveTxt, ...options }));
      return (await repo.list(POSTS, 1)).records;
    }
    return { room, next, home, directory, lookUps, read };
  }

  test('behind an entryway is followed with one refresh, and no one else is asked', async () => {
    const { room, next, directory, lookUps, read } = await twoServers();
    await read();
    room.proxy.moveAccounts(next.url);
    for (let run = 0; run < 2; run++) expect(await read()).toEqual([]);
    expect([room.proxy.count('createSession'), room.proxy.count('refreshSession')]).toEqual([1, 1]);
    expect(next.calls.map(({ method }) => method)).toEqual(['listRecords', 'listRecords']);
    expect([...directory.requests, ...lookUps]).toEqual([]);
  });

  test.each([
    ['says that it has no such account', (proxy, url) => proxy.moveAccounts(url, { active: false })],
    ['no longer answers', (proxy) => proxy.fail('*', { kind: 'drop-request', times: Infinity })],
  ])('is found by its DID when no service is set and the old server %s', async (_name, leave) => {
    const { room, next, home, lookUps, read } = await twoServers();
    await read({ service: undefined });
    home.url = next.url;
    leave(room.proxy, next.url);
    for (let run = 0; run < 2; run++) await read({ service: undefined });
    expect(next.calls.map(({ method }) => method)).toEqual(['createSession', 'listRecords', 'listRecords']);
    expect(lookUps).toHaveLength(1);
  });

  test('away from the service that is set has its new server named, and not asked', async () => {
    const { room, next, read } = await twoServers();
    await read();
    room.proxy.moveAccounts(next.url, { active: false });
    for (let run = 0; run < 2; run++) await expect(read()).rejects.toThrow(`If it has moved to ${next.url}, set`);
    expect(next.calls).toEqual([]);
  });
});
