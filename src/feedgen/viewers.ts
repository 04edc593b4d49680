import { verifySignature } from '@atproto/crypto';
import { z } from 'zod';
import { SECOND_MS } from '../runtime/clock.ts';
import { parseJson } from '../text/json.ts';
import { SERVICE_FRAGMENT } from './documents.ts';
import { type KeyOptions, signingKeys } from './signing-keys.ts';
import { XrpcError } from './xrpc-error.ts';

// A service token is a JWT signed with the viewer's own key. The checks and the names of the errors are those of
// verifyJwt in @atproto/xrpc-server, which is not used here because it brings a whole web server with it.

/** Access tokens, refresh tokens and DPoP proofs may be signed with the same key, for other purposes. */
const OTHER_TOKEN_TYPES = ['at+jwt', 'refresh+jwt', 'dpop+jwt'];

const headerSchema = z.object({ alg: z.string().min(1), typ: z.string().optional() });
const claimsSchema = z.object({ iss: z.string(), aud: z.string(), exp: z.number(), lxm: z.string().optional() });

interface Token {
  header: z.infer<typeof headerSchema>;
  claims: z.infer<typeof claimsSchema>;
  signed: Uint8Array;
  signature: Uint8Array;
}

/** Undefined when the issuer's key cannot be fetched just now, which says nothing of the token. */
export type VerifyViewer = (authorization: string, method: string) => Promise<string | undefined>;

/** Gives the DID of the viewer whose service token this is, or throws the XrpcError that says what is wrong. */
export function viewerVerifier(options: KeyOptions & { serviceDid: string }): VerifyViewer {
  const keyOf = signingKeys(options);
  const audiences = [options.serviceDid, options.serviceDid + SERVICE_FRAGMENT];

  return async (authorization, method) => {
    const token = readToken(authorization);
    const { iss, aud, exp, lxm } = token.claims;
    if (Date.now() > exp * SECOND_MS) throw refusal('JwtExpired', 'jwt expired');
    if (!audiences.includes(aud)) throw refusal('BadJwtAudience', 'jwt audience does not match service did');
    if (lxm !== method) throw refusal('BadJwtLexiconMethod', `jwt lexicon method ("lxm") must match: ${method}`);

    // A signature that fails with the remembered key may be made with a new one.
    let triedKey: string | undefined;
    for (const refresh of [false, true]) {
      const found = await keyOf(iss, refresh);
      if (found.kind === 'unreachable') return undefined;
      if (found.kind === 'none') throw refusal('BadJwtIss', 'jwt issuer has no signing key');
      if (found.key !== triedKey && (await isSignedBy(found.key, token))) return iss;
      triedKey = found.key;
    }
    throw refusal('BadJwtSignature', 'jwt signature does not match jwt issuer');
  };
}

function readToken(authorization: string): Token {
  const [, jwt] = /^Bearer +(\S+)$/i.exec(authorization) ?? [];
  if (!jwt) throw refusal('AuthenticationRequired', 'authorization must be a bearer token');
  const parts = jwt.split('.');
  const [first, second, signature] = parts.map((part) => Buffer.from(part, 'base64url'));
  const header = headerSchema.safeParse(parseJson(String(first))).data;
  const claims = claimsSchema.safeParse(parseJson(String(second))).data;
  if (!header || !claims || !signature || parts.length > 3) throw refusal('BadJwt', 'poorly formatted jwt');
  if (OTHER_TOKEN_TYPES.includes(header.typ ?? '')) throw refusal('BadJwtType', `invalid jwt type "${header.typ}"`);
  return { header, claims, signed: Buffer.from(parts.slice(0, 2).join('.')), signature };
}

/** The key decides the algorithm. The library throws if the token names another, or if its signature is malformed. */
async function isSignedBy(key: string, { header, signed, signature }: Token): Promise<boolean> {
  try {
    return await verifySignature(key, signed, signature, { jwtAlg: header.alg, allowMalleableSig: true });
  } catch {
    return false;
  }
}

function refusal(code: string, message: string): XrpcError {
  return new XrpcError(401, code, message);
}
