import { Agent, lexicons } from '@atproto/api';
import { onTestFinished } from 'vitest';
import { listen } from './listen.ts';

const DID = 'did:plc:skydeskskydeskskydesk234';
const CID = 'bafyreidfayvfuwqa7qlnopdjiqrxzs6blmoeu4rujcjtnci5beludirz2a';
const AUTHOR = { did: DID, handle: 'desk.test' };

export function postUri(id) {
  return `at://${DID}/app.bsky.feed.post/${id}`;
}

/** `getPosts` and `getProfile`, held to their lexicons, with a real Agent. Change `state` to change the answers. */
export async function startAppView() {
  const state = { counts: new Map(), followers: 0, failing: [], batches: [] };
  const methods = {
    'app.bsky.actor.getProfile': (query) => {
      if (query.get('actor') !== DID) throw new Error('Profile not found');
      return { ...AUTHOR, followersCount: state.followers };
    },
    'app.bsky.feed.getPosts': (query) => {
      const uris = query.getAll('uris');
      lexicons.assertValidXrpcParams('app.bsky.feed.getPosts', { uris });
      state.batches.push(uris.length);
      const view = { cid: CID, author: AUTHOR, record: {}, indexedAt: '2026-03-01T00:00:00.000Z' };
      const known = uris.filter((uri) => state.counts.has(uri)).reverse();
      return { posts: known.map((uri) => ({ ...view, uri, ...state.counts.get(uri) })) };
    },
  };
  const server = await listen((request, response) => {
    const { pathname, searchParams } = new URL(request.url, server.url);
    const method = pathname.replace('/xrpc/', '');
    const send = (status, body) =>
      response.writeHead(status, { 'content-type': 'application/json' }).end(JSON.stringify(body));
    if (state.failing.includes(method)) return send(502, { error: 'UpstreamFailure', message: 'Upstream is down' });
    try {
      send(200, methods[method](searchParams));
    } catch (error) {
      send(400, { error: 'InvalidRequest', message: error.message });
    }
  });
  onTestFinished(server.close);
  const agent = new Agent({ did: DID, fetchHandler: (path, init) => fetch(server.url + path, init) });
  return { state, agent };
}
