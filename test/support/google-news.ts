import { createHash } from 'node:crypto';
import { isDeepStrictEqual } from 'node:util';
import { listen } from './listen.ts';

const TIMESTAMP = 1790000000;
const READER = JSON.parse(
  '[["X","X",["X","X"],null,null,1,1,"US:en",null,1,null,null,null,null,null,0,1],"X","X",1,[1,1,1],1,1,null,0,0,null,0]',
);

/** A link id around a payload: an article's URL in the old form, a token in the new. */
export function encodeLinkId(payload, ampUrl = undefined) {
  const field = (tag, text) => [...tag, ...varint(Buffer.byteLength(text)), ...Buffer.from(text)];
  const bytes = [0x08, 0x13, ...field([0x22], payload), ...(ampUrl === undefined ? [] : field([0xd2, 0x01], ampUrl))];
  return Buffer.from(bytes).toString('base64url');
}

function varint(number) {
  return number < 128 ? [number] : [(number % 128) + 128, ...varint(number >> 7)];
}

/**
 * Google News's link pages and decoding call. `linkTo(url)` gives an opaque link. `mode` is one of:
 * working, chunked (length lines in the reply), consent, consent-in-place, consent-on-feed-links (only /rss/ links
 * meet the form), consent-bounce (the same, and other links pass through the consent address), rate-limited, call-rate-limited,
 * call-changed (only the page's own script finds the way), script-rate-limited, dead-end.
 */
export async function startGoogleNews(mode = 'working') {
  const targets = new Map();
  const signatureOf = (id) => createHash('sha1').update(id).digest('base64url');

  function linkPage(url, request, response) {
    const id = /^(?:\/rss)?\/articles\/([\w-]+)$/.exec(url.pathname)?.[1];
    if (!targets.has(id)) return response.writeHead(400).end();
    if (google.mode === 'rate-limited') return response.writeHead(429).end();
    if (google.mode === 'consent-in-place') return consentPage(response);
    const isFeedLink = url.pathname.startsWith('/rss/');
    if (google.mode === 'consent-bounce' && !isFeedLink && !request.headers.cookie) {
      return response.writeHead(302, { location: `/ml?continue=${encodeURIComponent(url.href)}` }).end();
    }
    if (google.mode === 'consent' || (google.mode.startsWith('consent-') && isFeedLink)) {
      return response.writeHead(302, { location: `/m?continue=${encodeURIComponent(url.href)}` }).end();
    }
    // The real service redirects once, to add the edition.
    if (!url.searchParams.has('hl')) {
      return response.writeHead(302, { location: `${url.pathname}?oc=5&hl=en-US&gl=US&ceid=US:en` }).end();
    }
    const scripts = {
      'dead-end': '',
      'script-rate-limited': "fetch('/limited')",
    };
    const script = scripts[google.mode] ?? `location.replace(${JSON.stringify(targets.get(id))})`;
    response
      .writeHead(200, { 'content-type': 'text/html; charset=utf-8' })
      .end(`<!doctype html><title>Google News</title>
      <c-wiz><div data-n-a-id="${id}" data-n-a-ts="${TIMESTAMP}" data-n-a-sg="${signatureOf(id)}"></div></c-wiz>
      <p>${'Comprehensive, up-to-date coverage, gathered from sources all over the world. '.repeat(20)}</p>
      <script>${script}</script>`);
  }

  function decodingCall(request, response, body) {
    if (google.mode === 'call-rate-limited') return response.writeHead(429).end();
    const id = askedId(request, body);
    if (!id) return response.writeHead(400).end();
    const works = ['working', 'chunked', 'consent-on-feed-links', 'consent-bounce'].includes(google.mode);
    const result = works ? JSON.stringify(['garturlres', targets.get(id), 1]) : null;
    const rows = [
      ['wrb.fr', 'Fbv4je', result, null, null, null, 'generic'],
      ['di', 12],
      ['af.httprm', 11, '-42', 7],
    ];
    const chunks = rows.map((row) => JSON.stringify([row])).map((chunk) => `${chunk.length}\n${chunk}\n`);
    response.writeHead(200, { 'content-type': 'application/json; charset=utf-8' });
    response.end(`)]}'\n\n${google.mode === 'chunked' ? chunks.join('') : JSON.stringify(rows)}`);
  }

  function askedId({ method, headers }, body) {
    if (method !== 'POST' || headers['content-type'] !== 'application/x-www-form-urlencoded;charset=UTF-8') return;
    try {
      const [[[name, inner]]] = JSON.parse(new URLSearchParams(body.toString()).get('f.req'));
      const call = JSON.parse(inner);
      const id = call[2];
      const isRight = isDeepStrictEqual(call, ['garturlreq', READER, id, TIMESTAMP, signatureOf(id)]);
      return name === 'Fbv4je' && isRight && targets.has(id) ? id : undefined;
    } catch {
      return undefined;
    }
  }

  const server = await listen((request, response, body) => {
    const url = new URL(request.url, server.url);
    if (url.pathname === '/_/DotsSplashUi/data/batchexecute') return decodingCall(request, response, body);
    if (url.pathname === '/robots.txt') return response.end('User-agent: *\nDisallow: /\n');
    if (url.pathname === '/limited') return response.writeHead(429).end();
    if (url.pathname === '/ml') {
      return response.writeHead(303, { location: url.searchParams.get('continue'), 'set-cookie': 'seen=1' }).end();
    }
    return url.pathname === '/m' ? consentPage(response) : linkPage(url, request, response);
  });
  const google = {
    ...server,
    mode,
    linkTo(target) {
      const id = encodeLinkId(`AU_yqL${createHash('sha512').update(target).digest('base64url')}`);
      targets.set(id, target);
      return `${server.url}/rss/articles/${id}?oc=5`;
    },
  };
  return google;
}

function consentPage(response) {
  response.writeHead(200, { 'content-type': 'text/html; charset=utf-8' }).end(`<title>Before you continue</title>
    <p>${'We use cookies and data to deliver and maintain our services, and to measure audiences. '.repeat(20)}</p>`);
}
