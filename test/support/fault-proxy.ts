import { listen } from './listen.ts';

const SESSION_METHODS = ['createSession', 'refreshSession', 'getSession'];
const UNFORWARDED_HEADERS = ['host', 'connection', 'content-length', 'transfer-encoding', 'accept-encoding'];

/**
 * Stands before a Bluesky server. Methods go by their last name, such as `putRecord`.
 *
 * `fail(method, fault)` spoils the next call of a method, or of any with '*'. A fault has any of:
 * - `kind`: 'drop-request', 'drop-reply' (after the server has acted), 'hang' (see `deliverHung`), 'cut' (the
 *   same, but the caller's connection is closed at once), 'rate-limit' (for `seconds`), 'server-error' (with `status`, and with
 *   `landed` after the server has acted), 'expired-token', or 'answer' (with `status`, `body` and `headers`)
 * - `before(call)`, `after(call)`: awaited on either side of forwarding
 * - `collection`: only calls about this collection
 * - `holding`: only calls whose input holds this text, as a firewall picks them
 * - `skip`, `times`: how many such calls to let through first (0), and how many to spoil (1)
 */
export async function startFaultProxy(target) {
  const calls = [];
  const seenTokens = new Set();
  const deadTokens = new Map();
  let faults = [];
  let hung = [];
  let moved = null;
  const newHosts = [];

  function takeFault({ method, collection, input }) {
    const fault = faults.find(
      (entry) =>
        entry.times > 0 &&
        JSON.stringify(input).includes(entry.holding ?? '') &&
        ['*', method].includes(entry.method) &&
        [undefined, collection].includes(entry.collection),
    );
    if (!fault || fault.skip-- > 0) return {};
    fault.times--;
    return fault;
  }

  async function forward(request, body, method) {
    const headers = Object.entries(request.headers).filter(([name]) => !UNFORWARDED_HEADERS.includes(name));
    const init = { method: request.method, headers, body: body.length > 0 ? body : undefined };
    const reply = await fetch(`${target}${request.url}`, init);
    const answer = {
      status: reply.status,
      headers: { 'content-type': reply.headers.get('content-type') ?? 'text/plain' },
    };
    if (!reply.ok || !SESSION_METHODS.includes(method))
      return { ...answer, body: Buffer.from(await reply.arrayBuffer()) };

    const session = await reply.json();
    if (moved)
      session.didDoc ??= { id: session.did, service: [{ id: '#atproto_pds', type: 'AtprotoPersonalDataServer' }] };
    // A client follows the DID document to the account's server, which would take it round the proxy.
    for (const service of session.didDoc?.service ?? []) service.serviceEndpoint = moved?.url ?? server.url;
    if (moved?.active === false) Object.assign(session, { active: false, status: 'deactivated' });
    for (const token of [session.accessJwt, session.refreshJwt].filter(Boolean)) {
      seenTokens.add(token);
      // An access token issued within the same second as a dead one is the same string.
      deadTokens.delete(token);
    }
    return { ...answer, body: session };
  }

  async function answerTo(request, body, call) {
    const token = request.headers.authorization?.replace('Bearer ', '');
    if (token) seenTokens.add(token);
    // Reading a repository checks no token, so this is all that a client hears of a move.
    const hasLeft = moved && request.headers.host !== new URL(moved.url).host;
    if (hasLeft && call.input.repo) return xrpcError(400, 'InvalidRequest', `Could not find repo: ${call.input.repo}`);
    if (deadTokens.has(token)) return xrpcError(400, 'ExpiredToken', deadTokens.get(token));

    const fault = takeFault(call);
    call.fault = fault.kind;
    await fault.before?.(call);
    if (fault.kind === 'drop-request') return 'drop';
    if (fault.kind === 'hang' || fault.kind === 'cut') {
      hung.push(() => forward(request, body, call.method));
      return fault.kind === 'hang' ? 'hang' : 'drop';
    }
    const made = madeUpAnswer(fault);
    if (made && !fault.landed) return made;
    const answer = await forward(request, body, call.method);
    await fault.after?.(call);
    return fault.kind === 'drop-reply' ? 'drop' : (made ?? answer);
  }

  async function serve(request, response, body) {
    const call = describeCall(request, body);
    calls.push(call);
    const answer = await answerTo(request, body, call);
    if (answer === 'hang') return;
    if (answer === 'drop') return response.destroy();
    const isRaw = Buffer.isBuffer(answer.body) || typeof answer.body === 'string';
    response.writeHead(answer.status, { 'content-type': isRaw ? 'text/html' : 'application/json', ...answer.headers });
    response.end(isRaw ? answer.body : JSON.stringify(answer.body));
  }

  const server = await listen(serve);

  return {
    url: server.url,
    close: () => Promise.all([server, ...newHosts].map((host) => host.close())),
    /** Every call so far as `{ method, collection, input, headers, fault }`. */
    calls,
    count: (method) => calls.filter((call) => call.method === method).length,
    fail(method, fault) {
      faults.push({ method, skip: 0, times: 1, ...fault });
    },
    /** Forgets the faults not yet used. */
    heal() {
      faults = [];
    },
    /** Lets the requests that were left hanging reach the server at last. */
    async deliverHung() {
      const late = hung;
      hung = [];
      for (const deliver of late) await deliver();
    },
    /** The accounts are at `url` from now on. An entryway still calls them active; a server that they left does not. */
    moveAccounts(url, { active = true } = {}) {
      moved = { url, active };
    },
    /** Moves the accounts to a further address of this proxy, where its faults still apply. Gives that server. */
    async moveToNewHost() {
      const host = await listen(serve);
      newHosts.push(host);
      moved = { url: host.url, active: true };
      return host;
    },
    /** The access tokens issued so far run out. Refresh tokens still work. */
    expireTokens() {
      for (const token of seenTokens) if (!isRefreshToken(token)) deadTokens.set(token, 'Token has expired');
    },
    /** No token issued so far works, so that only a new login helps. */
    revokeTokens() {
      for (const token of seenTokens) deadTokens.set(token, 'Token has been revoked');
    },
  };
}

function describeCall(request, body) {
  const { pathname, searchParams } = new URL(request.url, 'http://127.0.0.1');
  const isJson = request.headers['content-type']?.includes('json') && body.length > 0;
  const input = isJson ? JSON.parse(body) : Object.fromEntries(searchParams);
  return {
    method: pathname.split('.').at(-1),
    collection: input.collection,
    input,
    headers: request.headers,
    fault: undefined,
  };
}

function madeUpAnswer({ kind, status, body, headers, seconds = 60 }) {
  if (kind === 'answer') return { status, body, headers };
  if (kind === 'expired-token') return xrpcError(400, 'ExpiredToken', 'Token has expired');
  if (kind === 'server-error') return xrpcError(status ?? 500, 'InternalServerError', 'Internal Server Error');
  if (kind !== 'rate-limit') return undefined;
  return {
    ...xrpcError(429, 'RateLimitExceeded', 'Rate Limit Exceeded'),
    headers: {
      'ratelimit-limit': '5000',
      'ratelimit-remaining': '0',
      'ratelimit-reset': String(Math.floor(Date.now() / 1000) + seconds),
      'ratelimit-policy': '5000;w=3600',
      'retry-after': String(seconds),
    },
  };
}

function xrpcError(status, error, message) {
  return { status, body: { error, message } };
}

function isRefreshToken(token) {
  return Buffer.from(token.split('.')[0], 'base64url').toString().includes('refresh+jwt');
}
