import { codeOf, messageOf } from '../runtime/errors.ts';

type FetchErrorKind =
  | 'invalid-url'
  | 'private-address'
  | 'dns'
  | 'connection'
  | 'tls'
  | 'proxy'
  | 'timeout'
  | 'too-large'
  | 'redirects'
  | 'bad-response'
  | 'aborted';

/** A request that gave no response. Messages name the host, never the whole URL, which may hold a token. */
export class FetchError extends Error {
  override name = 'FetchError';
  readonly kind: FetchErrorKind;
  readonly url: string;

  constructor(kind: FetchErrorKind, url: string, message: string, options?: ErrorOptions) {
    super(message, options);
    this.kind = kind;
    this.url = url;
  }
}

const EXPLANATIONS: [codes: RegExp, kind: FetchErrorKind, problem: string][] = [
  [/^(ENOTFOUND|ENODATA)$/, 'dns', 'was not found in DNS: check the spelling of the address'],
  [/^EAI_/, 'dns', "could not be looked up: check this machine's network and DNS"],
  [/^ECONNREFUSED$/, 'connection', 'refused the connection: check the address and port, and that the server is up'],
  [/^E(HOST|NET)(UNREACH|DOWN)$/, 'connection', "cannot be reached: check this machine's network, or set HTTPS_PROXY"],
  [/^ETIMEDOUT$/, 'timeout', 'timed out: it may be down, or behind a firewall'],
  [/^(ECONNRESET|EPIPE)/, 'connection', 'hung up before its answer was complete'],
  [/^CERT_(HAS_EXPIRED|NOT_YET)/, 'tls', "has a certificate that is out of date, or this machine's clock is wrong"],
  [/^ERR_TLS_CERT_ALTNAME/, 'tls', 'has a certificate for another name: check the address'],
  [/CERT|^UNABLE_TO_/, 'tls', 'has a certificate that is not trusted: name a private authority in NODE_EXTRA_CA_CERTS'],
  [/^(ERR_SSL|ERR_TLS|EPROTO)/, 'tls', 'could not set up a secure connection: check that it serves https'],
  [/^(Z_|ERR__ERROR|ERR_BROTLI)/, 'bad-response', 'sent a compressed body that is corrupt'],
  [/^HPE_/, 'bad-response', 'did not answer in valid HTTP'],
];

/** Sorts whatever a request threw into a kind, with a message that an operator can act on. */
export function toFetchError(error: unknown, url: URL, proxy?: URL): FetchError {
  if (error instanceof FetchError) return error;
  const code = codeOf(error) ?? (error instanceof Error ? error.name : '');
  const known = EXPLANATIONS.find(([codes]) => codes.test(code));
  const kind = known?.[1] ?? 'connection';
  const detail = known ? code : messageOf(error);
  if (proxy && (kind === 'dns' || kind === 'connection')) {
    const message = `${url.host} could not be reached through the proxy ${proxy.host} (${detail}): check HTTP_PROXY, HTTPS_PROXY and NO_PROXY`;
    return new FetchError('proxy', url.href, message, { cause: error });
  }
  return new FetchError(kind, url.href, `${url.host} ${known?.[2] ?? 'could not be read'} (${detail})`, {
    cause: error,
  });
}
