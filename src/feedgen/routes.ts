import { type Context, Hono } from 'hono';
import { bodyLimit } from 'hono/body-limit';
import { messageOf } from '../runtime/errors.ts';
import type { Log } from '../runtime/log.ts';
import type { Feed } from './catalogue.ts';
import { description, didDocument, type ServiceIdentity } from './documents.ts';
import { recordInteractions } from './interactions.ts';
import type { KeyOptions } from './signing-keys.ts';
import { cachedPages, requestedFeed, requestedPage, type SkeletonSources } from './skeleton.ts';
import type { VerifyViewer } from './viewers.ts';
import { invalidRequest, XrpcError } from './xrpc-error.ts';

const DESCRIBE = 'app.bsky.feed.describeFeedGenerator';
const SKELETON = 'app.bsky.feed.getFeedSkeleton';
const INTERACTIONS = 'app.bsky.feed.sendInteractions';

const MAX_BODY_BYTES = 500_000;

type RouteOptions = ServiceIdentity & SkeletonSources & KeyOptions & { feeds: Feed[]; log: Log };

/** What Bluesky asks of a feed generator. All of it is public. */
export function feedRoutes(options: RouteOptions): Hono {
  const { feeds, publisherDid, store, clock, log } = options;
  const pageOf = cachedPages(options);
  const routes = new Hono();
  let verifier: Promise<VerifyViewer> | undefined;

  async function verifyViewer(authorization: string, method: string): Promise<string | undefined> {
    verifier ??= import('./viewers.ts').then(({ viewerVerifier }) => viewerVerifier(options));
    return (await verifier)(authorization, method);
  }

  routes.get('/.well-known/did.json', (context) => context.json(didDocument(options)));

  routes.get(`/xrpc/${DESCRIBE}`, async (context) => context.json(description(options, feeds, await publisherDid())));

  routes.get(`/xrpc/${SKELETON}`, async (context) => {
    const query = context.req.query();
    const request = requestedPage(query);
    const feed = requestedFeed(query.feed, feeds, await publisherDid());
    // Every viewer gets the same page, so one whose key cannot be fetched is served like one without a token.
    const authorization = context.req.header('authorization');
    if (authorization) await verifyViewer(authorization, SKELETON).catch(allowForwardedToken);
    return context.body(await pageOf(feed, request), 200, { 'content-type': 'application/json' });
  });

  routes.post(`/xrpc/${INTERACTIONS}`, bodyLimit({ maxSize: MAX_BODY_BYTES, onError: tooLarge }), async (context) => {
    const authorization = context.req.header('authorization');
    if (!authorization) throw new XrpcError(401, 'AuthenticationRequired', 'a service token is required');
    const viewer = await verifyViewer(authorization, INTERACTIONS);
    if (!viewer) throw new XrpcError(503, 'NotEnoughResources', "the viewer's key cannot be fetched just now");
    await recordInteractions(store, viewer, await jsonBody(context), clock());
    return context.json({});
  });

  routes.all('/xrpc/*', ({ req }) => {
    const isServed = [DESCRIBE, SKELETON, INTERACTIONS].some((method) => req.path === `/xrpc/${method}`);
    if (isServed) throw invalidRequest(`${req.method} is the wrong HTTP method for this call`);
    throw new XrpcError(501, 'MethodNotImplemented', 'this service is only a feed generator');
  });

  return routes.onError((error, context) => {
    if (error instanceof XrpcError) return context.json({ error: error.code, message: error.message }, error.status);
    log.error({ stage: 'feeds', path: context.req.path }, `A feed request failed. ${messageOf(error)}`);
    return context.json({ error: 'InternalServerError', message: 'Internal Server Error' }, 500);
  });
}

/** The AppView forwards the token that it got, which may be for itself or for `getFeed`. Such a viewer is anonymous. */
function allowForwardedToken(error: unknown): void {
  if (!(error instanceof XrpcError && ['BadJwtAudience', 'BadJwtLexiconMethod'].includes(error.code))) throw error;
}

function tooLarge(): never {
  throw new XrpcError(413, 'PayloadTooLarge', `the body is over ${MAX_BODY_BYTES} bytes`);
}

function jsonBody({ req }: Context): Promise<unknown> {
  return req.json().catch(() => {
    throw invalidRequest('the body is not JSON');
  });
}
