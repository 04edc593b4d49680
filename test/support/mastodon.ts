import { listen } from './listen.ts';

const HOUR_MS = 3_600_000;
const ACCOUNT_ID = '109000000000000001';
const FIELDS = ['status', 'visibility', 'language', 'spoiler_text', 'in_reply_to_id'];
const VISIBILITIES = ['public', 'unlisted', 'private', 'direct'];
const LINK = /https?:\/\/\S*[^\s.,!?)]/g;

/**
 * A strict Mastodon server with one account. Its routes are named `instance`, `account`, `list`, `create` and `delete`.
 * As GoToSocial it counts every code point, a link's too, refuses with 400, and ignores `Idempotency-Key`.
 *
 * `fail(route, { kind, times })` spoils the next call of a route, or of any with '*'. The kinds are 'drop-request',
 * 'drop-reply' (after acting), 'rate-limit' (for `seconds`), and 'answer' (with `status` and `error`).
 */
export async function startMastodon({
  token = 'mastodon-test-token',
  maxCharacters = 500,
  charactersPerUrl = 23,
  scopes = ['read:accounts', 'read:statuses', 'write:statuses'],
  clock = Date.now,
  isGoToSocial = false,
} = {}) {
  const statuses = [];
  const calls = [];
  const keys = new Map();
  let faults = [];
  let lastId = 113_000_000_000_000_000n;

  function add(text, fields = {}) {
    const id = String(++lastId);
    const url = `${server.url}/@desk/${id}`;
    statuses.push({ ...fields, id, url, text, created_at: new Date(clock()).toISOString(), content: render(text) });
    return statuses.at(-1);
  }

  function create({ request, body }) {
    if (request.headers['content-type'] !== 'application/json') return [400, { error: 'Expected JSON' }];
    const { status, ...fields } = JSON.parse(body);
    const key = isGoToSocial ? undefined : request.headers['idempotency-key'];
    const earlier = keys.get(key);
    if (earlier && clock() - earlier.at < HOUR_MS) return found(statuses.find(({ id }) => id === earlier.id));
    if (fields.in_reply_to_id && !statuses.some(({ id }) => id === fields.in_reply_to_id)) {
      return [404, { error: 'The post you are trying to reply to does not appear to exist.' }];
    }
    const problem = problemWith(status, fields);
    if (problem) return [isGoToSocial ? 400 : 422, { error: `Validation failed: ${problem}` }];
    const created = add(status, fields);
    if (key) keys.set(key, { id: created.id, at: clock() });
    return found(created);
  }

  function problemWith(status, fields) {
    if (typeof status !== 'string' || !status.trim()) return "Text can't be blank";
    const unknown = Object.keys(fields).find((name) => !FIELDS.includes(name));
    if (unknown) return `${unknown} is no field`;
    if (fields.visibility && !VISIBILITIES.includes(fields.visibility)) return 'Visibility is not included in the list';
    if (fields.language && !/^[a-z]{2,3}$/.test(fields.language)) return 'Language is not included in the list';
    const { length } = isGoToSocial
      ? [...status]
      : [...new Intl.Segmenter().segment(status.replace(LINK, 'x'.repeat(charactersPerUrl)))];
    return length > maxCharacters ? `Text character limit of ${maxCharacters} exceeded` : undefined;
  }

  function list({ query }) {
    const older = statuses.filter(({ id }) => !query.has('max_id') || BigInt(id) < BigInt(query.get('max_id')));
    const page = older.reverse().slice(0, Math.min(Number(query.get('limit') ?? 20), 40));
    return [200, page.map(entity)];
  }

  function remove({ path }) {
    const index = statuses.findIndex(({ id }) => path.endsWith(`/${id}`));
    return found(index === -1 ? undefined : statuses.splice(index, 1)[0]);
  }

  const limits = { max_characters: maxCharacters, characters_reserved_per_url: charactersPerUrl };
  const project = isGoToSocial ? 'superseriousbusiness/gotosocial' : 'mastodon/mastodon';
  const instance = { source_url: `https://code.example/${project}`, configuration: { statuses: limits } };
  const routes = [
    ['instance', /^GET \/api\/v2\/instance$/, undefined, () => [200, instance]],
    [
      'account',
      /^GET \/api\/v1\/accounts\/verify_credentials$/,
      'read:accounts',
      () => [200, { id: ACCOUNT_ID, acct: 'desk' }],
    ],
    ['list', new RegExp(`^GET /api/v1/accounts/${ACCOUNT_ID}/statuses$`), 'read:statuses', list],
    ['create', /^POST \/api\/v1\/statuses$/, 'write:statuses', create],
    ['delete', /^DELETE \/api\/v1\/statuses\/\d+$/, 'write:statuses', remove],
  ];

  function answerTo(request, body) {
    const { pathname: path, searchParams: query } = new URL(request.url, server.url);
    const [route, , scope, handle] = routes.find(([, pattern]) => pattern.test(`${request.method} ${path}`)) ?? [];
    calls.push(route);
    if (!route) return found(undefined);
    const fault = faults.find((entry) => entry.times > 0 && ['*', route].includes(entry.route)) ?? { times: 0 };
    fault.times--;
    if (fault.kind === 'drop-request') return undefined;
    if (fault.kind === 'answer') return [fault.status, { error: fault.error }];
    if (fault.kind === 'rate-limit') {
      const reset = new Date(Date.now() + fault.seconds * 1000).toISOString();
      const headers = { 'x-ratelimit-limit': '300', 'x-ratelimit-remaining': '0', 'x-ratelimit-reset': reset };
      return [429, { error: 'Too many requests' }, headers];
    }
    if (scope && request.headers.authorization !== `Bearer ${token}`)
      return [401, { error: 'The access token is invalid' }];
    if (scope && !scopes.includes(scope)) return [403, { error: 'This action is outside the authorized scopes' }];
    const answer = handle({ request, body, path, query });
    return fault.kind === 'drop-reply' ? undefined : answer;
  }

  const server = await listen((request, response, body) => {
    const [status, reply, headers] = answerTo(request, body) ?? [];
    if (!status) return response.destroy();
    response.writeHead(status, { 'content-type': 'application/json', ...headers }).end(JSON.stringify(reply));
  });

  return {
    url: server.url,
    token,
    close: server.close,
    /** Oldest first, each with the `text` that was sent. Splice one out to delete it by hand. */
    statuses,
    /** The route of every call so far. */
    calls,
    /** Posts by hand. */
    add,
    fail(route, fault) {
      faults.push({ route, times: 1, ...fault });
    },
    heal() {
      faults = [];
    },
  };
}

/** A status as the API shows it: as HTML, without its source. */
function entity({ text: _text, ...status }) {
  return status;
}

function found(status) {
  return status ? [200, entity(status)] : [404, { error: 'Record not found' }];
}

function render(text) {
  const escaped = text.replace(/[&<>"']/g, (character) =>
    character === '&' ? '&amp;' : `&#${character.charCodeAt(0)};`,
  );
  const linked = escaped.replace(LINK, (url) => `<a href="${url}" rel="nofollow noopener"><span>${url}</span></a>`);
  return `<p>${linked.replaceAll('\n\n', '</p><p>').replaceAll('\n', '<br />')}</p>`;
}
